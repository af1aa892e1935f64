// Command assemble makes the web page: the Go program as WebAssembly, the scripts and the style, in one file.
// web/build runs it, in the folder web, with the file to write and a version.
package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html"
	"log"
	"os"
	"strings"
	"text/template"
)

// mostBytes keeps the page small enough to be sent by mail.
const mostBytes = 8_000_000

// parts are what src/page.html has places for. Each is ready to stand in its place as it is.
type parts struct {
	Policy, Style, Script, Program, Version, Licences string
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: web/build FILE [VERSION]")
	}
	if err := assemble(os.Args[1], os.Args[2]); err != nil {
		log.Fatal("web/build: ", err)
	}
}

func assemble(file, version string) error {
	p, err := makeParts()
	if err != nil {
		return err
	}
	p.Version = html.EscapeString(version)
	layout, err := template.ParseFiles("src/page.html")
	if err != nil {
		return err
	}
	var page bytes.Buffer
	if err := layout.Execute(&page, p); err != nil {
		return err
	}
	if page.Len() > mostBytes {
		return fmt.Errorf("the page has %d bytes, and may have %d", page.Len(), mostBytes)
	}
	if err := os.WriteFile(file+".part", page.Bytes(), 0o644); err != nil {
		return err
	}
	return os.Rename(file+".part", file)
}

func makeParts() (p parts, err error) {
	if p.Program, err = program(); err != nil {
		return p, err
	}
	if p.Script, err = script(); err != nil {
		return p, err
	}
	if p.Style, err = bundle("src/page.css", nil); err != nil {
		return p, err
	}
	notices, err := licences()
	p.Licences = html.EscapeString(notices)
	p.Policy = policy(p.Script, p.Style)
	return p, err
}

// policy lets the page run its own script and style, and a worker that it makes in
// memory, which inherits the policy. Nothing may be fetched from or sent to any address.
func policy(script, style string) string {
	return strings.Join([]string{
		"default-src 'none'",
		"script-src " + hash(script) + " 'wasm-unsafe-eval'",
		"style-src " + hash(style),
		"worker-src blob:",
		"img-src data:",
		"base-uri 'none'",
		"form-action 'none'",
	}, "; ")
}

func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
