// Package table reads problems from spreadsheets as people keep them, and gives
// the answer back in the same rows and columns.
//
// It reads CSV, TSV, xlsx and JSON records, and passes any other file on to
// package format, so [Read] is the one reader a program needs. It is kept apart
// from that package because of its dependencies. It never guesses in silence:
// what it decides is in the instance's Notes, and what it cannot is an error
// that names the row, the column and the option to set.
package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// The formats of tables, for Options.Format.
const (
	// CSV is text with any separator. TSV is the same with tabs.
	CSV format.Format = "csv"
	TSV format.Format = "tsv"
	// XLSX is an Excel workbook.
	XLSX format.Format = "xlsx"
	// JSONL is a JSON object for each item, one after another or in an array.
	JSONL format.Format = "jsonl"
)

// Options steer reading. Only the capacity is needed, and only for a table. Error
// messages name each option as the command's flag: Decimal is --decimal.
type Options struct {
	// Options.Capacity may be written as a cell could be, such as "$4,820.74".
	format.Options

	// Value, Weight and Name choose columns: by header, by number from 1, or by
	// letter. By default they are found by their headers.
	Value, Weight, Name string
	// Quantity, Required and Excluded likewise choose the optional columns. The last two
	// hold words such as yes and no, and their flags are --required-column and --excluded-column.
	Quantity, Required, Excluded string
	// DefaultCapacity is for a table if Capacity is empty. Other files keep their own.
	DefaultCapacity string
	// Sheet chooses the sheet of a workbook, by name or number from 1.
	Sheet string
	// Separator is the one character between the cells of a text, or "tab".
	Separator string
	// Encoding is a label such as "utf-16le" or "windows-1251".
	Encoding string
	// Decimal is the decimal mark: "point" or "comma".
	Decimal string
}

// Validate returns an error if the options could suit no file.
func (o Options) Validate() error {
	if !o.namesTable() && (format.Options{Format: o.Format}).Validate() != nil {
		return fmt.Errorf("unknown format %q: use csv, tsv, xlsx, jsonl, json, pabulib, plain, pisinger, jooken or paper", o.Format)
	}
	if err := (format.Options{Goal: o.Goal, Tolerance: strings.Replace(o.Tolerance, ",", ".", 1)}).Validate(); err != nil {
		return err
	}
	if r := o.separator(); o.Separator != "" && (r == 0 || r == '"' || r == '\n' || r == '\r' || r == utf8.RuneError) {
		return fmt.Errorf(`the separator %q must be one character, or "tab"`, o.Separator)
	}
	if _, known := styleNames[o.Decimal]; !known {
		return fmt.Errorf("unknown decimal mark %q: use point or comma", o.Decimal)
	}
	if c := parseCell(o.Capacity); o.Capacity != "" && c.styles == 0 {
		return fmt.Errorf("the capacity %q is not a number", o.Capacity)
	}
	_, err := namedEncoding(o.Encoding)
	return err
}

func (o Options) namesTable() bool {
	return o.Format == CSV || o.Format == TSV || o.Format == XLSX || o.Format == JSONL
}

// separator returns 0 if none is given.
func (o Options) separator() rune {
	if o.Separator == "tab" || o.Separator == `\t` || o.Separator == "" && o.Format == TSV {
		return '\t'
	}
	if r, size := utf8.DecodeRuneInString(o.Separator); size > 0 && size == len(o.Separator) {
		return r
	}
	return 0
}

// An Instance is a problem that remembers the table it came from, if any.
type Instance struct {
	*format.Instance
	origin *origin
}

// sniffed is how much of a file decides its format.
const sniffed = 64 << 10

// Read yields the instances of a file of any format, as [format.Read] does.
// A table holds one.
func Read(r io.Reader, file string, opts Options) iter.Seq2[*Instance, error] {
	return func(yield func(*Instance, error) bool) {
		if err := cmp.Or(opts.Validate(), refuseLong(r, file, opts)); err != nil {
			yield(nil, err)
			return
		}
		opts.Tolerance = strings.Replace(opts.Tolerance, ",", ".", 1) // it is too small to have thousands
		buffered := bufio.NewReaderSize(r, sniffed)
		kind, unknown := classify(buffered, file, opts)
		if (Options{Options: format.Options{Format: kind}}).namesTable() {
			yield(readTable(buffered, file, kind, opts, unknown))
			return
		}
		readOther(buffered, file, opts, yield)
	}
}

// classify returns the format, and for a text of no other format, why it is none.
func classify(r *bufio.Reader, file string, opts Options) (kind format.Format, unknown error) {
	if opts.Format != "" {
		return opts.Format, nil
	}
	start := peekLines(r)
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, compoundFile) {
		return XLSX, nil
	}
	text, _, _ := decode(start, opts.Encoding)
	kind, err := format.Detect([]byte(text), file)
	switch {
	case kind == format.JSON && isRecords(text):
		return JSONL, nil
	case errors.Is(err, format.ErrUnknownFormat):
		return CSV, err
	case (kind == format.Plain || kind == format.Paper) && (opts.Value != "" || opts.Weight != ""):
		return CSV, nil
	}
	// A bare list of amounts begins as a plain file does, but its third line is one number too.
	if lines := strings.SplitN(strings.TrimSpace(text), "\n", 4); kind == format.Plain && opts.Goal == knapsack.Exact &&
		len(lines) > 2 && len(strings.Fields(strings.Join(lines[:3], " "))) == 3 && strings.TrimSpace(lines[2]) != "" && strings.TrimSpace(lines[1]) != "" {
		return CSV, nil
	}
	return kind, nil
}

// peekLines returns the start of the input. It waits for no more of it than a few
// lines that hold something, since the rest may depend on our answer.
func peekLines(r *bufio.Reader) []byte {
	for want := 1; ; want = r.Buffered() + 1 {
		_, err := r.Peek(want)
		start, _ := r.Peek(r.Buffered())
		lines := 0
		for line := range bytes.Lines(start) {
			if text := bytes.TrimSpace(line); len(text) > 1 && text[0] != '#' && text[0] != '/' && line[len(line)-1] == '\n' {
				lines++
			}
		}
		if err != nil || lines > 3 {
			return start
		}
	}
}

// readOther passes a file to package format.
func readOther(r io.Reader, file string, opts Options, yield func(*Instance, error) bool) {
	if opts.Capacity != "" {
		capacity, err := parseCapacity(opts.Capacity, styleNames[opts.Decimal], &column{})
		if err != nil {
			yield(nil, err)
			return
		}
		opts.Capacity = capacity.String()
	}
	if named, _ := namedEncoding(opts.Encoding); named != nil {
		r = named.NewDecoder().Reader(r)
	}
	for in, err := range format.Read(r, file, opts.Options) {
		var read *Instance
		if err == nil {
			if read = (&Instance{Instance: in}); opts.Value != "" || opts.Weight != "" || opts.Name != "" || opts.Quantity != "" || opts.Sheet != "" {
				in.Notes = append(in.Notes, "this is no table, so the choice of columns and sheet was ignored")
			}
		}
		if !yield(read, err) {
			return
		}
	}
}

func readTable(r io.Reader, file string, kind format.Format, opts Options, unknown error) (*Instance, error) {
	data, err := readAll(r, kind != XLSX)
	var o *origin
	if err == nil {
		switch kind {
		case XLSX:
			o, err = openWorkbook(data, opts)
		case JSONL:
			o, err = openRecords(data, opts)
		default:
			o, err = openText(data, opts)
		}
	}
	var in *format.Instance
	if err == nil {
		in, err = o.instance(file, opts)
	}
	placed := &format.Error{Err: err}
	switch {
	case err == nil:
		return &Instance{in, o}, nil
	case errors.Is(err, errNoTable) && unknown != nil:
		return nil, unknown
	}
	errors.As(err, &placed)
	placed.File = file
	return nil, placed
}
