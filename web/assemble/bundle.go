package main

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// script returns the page's script, which holds that of the worker as a string.
func script() (string, error) {
	runtime, err := goRuntime()
	if err != nil {
		return "", err
	}
	worker, err := bundle("src/worker.ts", nil)
	if err != nil {
		return "", err
	}
	literal, err := json.Marshal(runtime + "\n" + worker)
	if err != nil {
		return "", err
	}
	return bundle("src/main.ts", map[string]string{"WORKER_SOURCE": string(literal)})
}

// bundle returns a file with all that it imports, and with some names replaced by values. It
// is left readable, for those who want to see what touches their data. The bundler drops types
// without checking them, and escapes anything that would end an element of the page.
func bundle(file string, values map[string]string) (string, error) {
	result := api.Build(api.BuildOptions{
		EntryPoints: []string{file},
		Bundle:      true,
		Format:      api.FormatIIFE,
		Define:      values,
		Loader:      map[string]api.Loader{".csv": api.LoaderText},
		Engines: []api.Engine{
			{Name: api.EngineChrome, Version: "117"}, {Name: api.EngineFirefox, Version: "121"}, {Name: api.EngineSafari, Version: "16.4"},
		},
	})
	if len(result.Errors) > 0 {
		return "", errors.New(strings.Join(api.FormatMessages(result.Errors, api.FormatMessagesOptions{Kind: api.ErrorMessage}), ""))
	}
	return string(result.OutputFiles[0].Contents), nil
}
