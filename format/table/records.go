package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/unicode"

	"github.com/knapsack/knapsack/format"
)

// maxKeys limits the columns of JSON records, as a sheet's are limited.
const maxKeys = 1 << 10

// withoutComments empties the lines that are comments, which no line of JSON can look like.
func withoutComments(text string) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if start := strings.TrimSpace(line); strings.HasPrefix(start, "#") || strings.HasPrefix(start, "//") {
			line = "\n"
		}
		b.WriteString(line)
	}
	return b.String()
}

// isRecords reports whether the first object of a JSON text is an item, not a problem.
func isRecords(text string) bool {
	var first map[string]json.RawMessage
	if json.NewDecoder(strings.NewReader(strings.TrimLeft(withoutComments(text), "[ \t\r\n"))).Decode(&first) != nil {
		return false // no item is as long as what was sniffed
	}
	for key, member := range first {
		if name := strings.ToLower(key); name == "capacity" || name == "capacities" || member[0] == '[' && (name == "items" || name == "values" || name == "weights") {
			return false
		}
	}
	return len(first) > 0
}

// openRecords reads JSON objects as the rows under a header of all their keys.
func openRecords(data []byte, opts Options) (*origin, error) {
	text, _, _ := decode(data, opts.Encoding)
	records, err := splitRecords(withoutComments(text))
	if err != nil {
		return nil, err
	}
	var header []string
	for _, r := range records {
		gjson.Parse(r.text).ForEach(func(key, _ gjson.Result) bool {
			if !slices.Contains(header, key.Str) && len(header) < maxKeys {
				header = append(header, key.Str)
			}
			return true
		})
	}
	o := &origin{encoding: unicode.UTF8, separator: ',', dense: true}
	o.rows = func(yield func(row, error) bool) {
		more := yield(row{cells: header}, nil)
		for i := 0; more && i < len(records); i++ {
			more = yield(records[i].row(header))
		}
	}
	top, err := o.top()
	if err != nil {
		return nil, err
	}
	o.layout, err = findLayout(top, opts)
	return o, err
}

type record struct {
	line int
	text string
}

func (r record) row(header []string) (cells row, err error) {
	cells = row{number: r.line, cells: make([]string, len(header)), stored: make([]bool, len(header))}
	gjson.Parse(r.text).ForEach(func(key, member gjson.Result) bool {
		if i := slices.Index(header, key.Str); i >= 0 && cells.cells[i] != "" {
			err = &format.Error{Line: r.line, Err: fmt.Errorf("the item has %.40q twice", key.Str)}
		} else if i >= 0 {
			cells.cells[i], cells.stored[i] = member.String(), member.Type == gjson.Number
			if cells.stored[i] {
				cells.cells[i] = member.Raw
			}
		}
		return err == nil
	})
	return cells, err
}

// splitRecords cuts a text into objects, which may be wrapped in one array.
func splitRecords(text string) (records []record, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	inArray := strings.HasPrefix(strings.TrimSpace(text), "[")
	if inArray {
		_, err = decoder.Token()
	}
	line, counted := 1, 0
	for err == nil && decoder.More() {
		next := len(text) - len(strings.TrimLeft(text[decoder.InputOffset():], ", \t\r\n"))
		line, counted = line+strings.Count(text[counted:next], "\n"), next
		var raw json.RawMessage
		if err = decoder.Decode(&raw); err == nil && raw[0] != '{' {
			err = errors.New("an item must be an object")
		}
		records = append(records, record{line, text[next:max(next, int(decoder.InputOffset()))]})
	}
	if err == nil && inArray {
		_, err = decoder.Token()
	}
	if err == nil {
		if _, end := decoder.Token(); !errors.Is(end, io.EOF) {
			err = errors.New("something follows the last item")
		}
	}
	if err != nil {
		return nil, &format.Error{Line: line, Err: fmt.Errorf("invalid JSON: %w", err)}
	}
	return records, nil
}
