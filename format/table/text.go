package table

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/knapsack/knapsack/format"
)

// A dialect is how a text is cut into cells.
type dialect struct {
	separator rune
	lazy      bool // a quote may stand inside a cell that is not quoted
}

// openText finds the separator, and the header under it.
func openText(data []byte, opts Options) (*origin, error) {
	text, e, note := decode(data, opts.Encoding)
	o := &origin{encoding: e, crlf: strings.Contains(text, "\r\n")}
	if note != "" {
		o.notes = append(o.notes, note)
	}
	// DOS ends a file with Ctrl-Z, and old Macs end lines with CR alone.
	text = strings.TrimSuffix(text, "\x1a")
	if strings.Count(text, "\r") > strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}

	candidates := []rune{'\t', ';', ',', '|', ' '}
	if hint, ok := strings.CutPrefix(text, "sep="); ok && !strings.ContainsAny(hint[:min(len(hint), 1)], "\"\r\n\x00") {
		if r, _ := utf8.DecodeRuneInString(hint); r != utf8.RuneError {
			candidates = []rune{r}
		}
	}
	if r := opts.separator(); r != 0 {
		candidates = []rune{r}
	}
	// If no separator gives a header, the fault under the likeliest is reported.
	failure, widest := errNoTable, 1
	for _, separator := range candidates {
		d := dialect{separator, strings.Contains(text, `"`) && hasBareQuote(text, separator)}
		o.rows, o.separator = d.rows(text), separator
		top, readErr := o.top()
		var err error
		if o.layout, err = findLayout(top, opts); err == nil {
			return o, nil
		}
		if width := usualWidth(top); width > widest && (separator != ' ' || len(candidates) == 1) {
			failure, widest = err, width
		} else if readErr != nil && separator == ',' && widest == 1 {
			failure = readErr
		}
	}
	return nil, failure
}

func (d dialect) reader(text string) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = d.separator, d.lazy, d.separator != '\t'
	r.FieldsPerRecord, r.ReuseRecord = -1, true
	return r
}

func hasBareQuote(text string, separator rune) bool {
	for r := (dialect{separator: separator}).reader(text); ; {
		if _, err := r.Read(); err != nil {
			return errors.Is(err, csv.ErrBareQuote)
		}
	}
}

func (d dialect) rows(text string) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		r := d.reader(text)
		// A row keeps the number that a spreadsheet gives it, so line ends
		// within cells are not counted.
		for within := 0; ; {
			cells, err := r.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			fault := new(csv.ParseError)
			if err == nil {
				fault.StartLine, _ = r.FieldPos(0)
			}
			number := fault.StartLine - within
			for _, cell := range cells {
				lines := strings.Count(cell, "\n")
				if within += lines; d.lazy && lines > 0 && strings.Contains(cell, `"`) {
					err = csv.ErrQuote // it has swallowed the rows after it
				}
			}
			if err != nil {
				errors.As(err, &fault)
				yield(row{}, &format.Error{Line: fault.StartLine, Err: errors.New("a quoted cell is not closed properly")})
				return
			}
			if !yield(row{number: number, cells: cells}, nil) {
				return
			}
		}
	}
}
