package format

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// A writer writes one instance. The bufio.Writer keeps any error until it is flushed.
type writer struct {
	write   func(*bufio.Writer, *Instance)
	several bool // instances can follow one another in a file
}

var writers = map[Format]writer{
	Plain:    {writePlain, false},
	Jooken:   {writeJooken, false},
	Pisinger: {writePisinger, true},
	Paper:    {writePaper, true},
	JSON:     {writeJSON, true},
	LP:       {writeLP, false},
	MPS:      {writeMPS, false},
}

// Write writes instances in their own units. Only [JSON] keeps the names of
// items, and only it, [Pisinger] and [Paper] can hold more than one instance.
func Write(w io.Writer, format Format, instances ...*Instance) error {
	writer, known := writers[format]
	if !known {
		return fmt.Errorf("the format %q cannot be written", format)
	}
	if len(instances) > 1 && !writer.several {
		return fmt.Errorf("the format %s holds one instance, not %d; json holds many", format, len(instances))
	}
	out := bufio.NewWriter(w)
	for _, in := range instances {
		writer.write(out, in)
	}
	return out.Flush()
}

// amounts returns an item's value and weight as text.
func (in *Instance) amounts(i int) (value, weight string) {
	return in.FormatValue(in.Problem.Items[i].Value), in.FormatWeight(in.Problem.Items[i].Weight)
}

func (in *Instance) capacity() string { return in.FormatWeight(in.Problem.Capacity) }

func writePlain(w *bufio.Writer, in *Instance) {
	fmt.Fprintln(w, len(in.Problem.Items), in.capacity())
	for i := range in.Problem.Items {
		value, weight := in.amounts(i)
		fmt.Fprintln(w, value, weight)
	}
}

func writeJooken(w *bufio.Writer, in *Instance) {
	fmt.Fprintln(w, len(in.Problem.Items))
	for i := range in.Problem.Items {
		value, weight := in.amounts(i)
		fmt.Fprintln(w, i, value, weight)
	}
	fmt.Fprintln(w, in.capacity())
}

// writePisinger writes zeros where the published files have the solution.
func writePisinger(w *bufio.Writer, in *Instance) {
	fmt.Fprintf(w, "%s\nn %d\nc %s\nz 0\ntime 0.00\n", identifier(in.Name), len(in.Problem.Items), in.capacity())
	for i := range in.Problem.Items {
		value, weight := in.amounts(i)
		fmt.Fprintf(w, "%d,%s,%s,0\n", i+1, value, weight)
	}
	fmt.Fprint(w, "-----\n\n")
}

// identifier makes a name into one word that no format gives a meaning to.
func identifier(name string) string {
	word := strings.Map(func(r rune) rune {
		if r == '.' || r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, name)
	if word == "" || strings.EqualFold(word, "META") {
		return "knapsack"
	}
	return word
}

func writePaper(w *bufio.Writer, in *Instance) {
	for _, item := range in.Problem.Items {
		fmt.Fprint(w, in.FormatWeight(item.Weight), " ")
	}
	for _, item := range in.Problem.Items {
		fmt.Fprint(w, in.FormatValue(item.Value), " ")
	}
	fmt.Fprintln(w, in.capacity())
}

func writeJSON(w *bufio.Writer, in *Instance) {
	fmt.Fprintf(w, `{"name":%s,"capacity":%s,"items":[`, jsonString(in.Name), in.capacity())
	separator := ""
	for i := range in.Problem.Items {
		fmt.Fprint(w, separator, "{")
		if in.ItemNames != nil && in.ItemNames[i] != "" {
			fmt.Fprintf(w, `"name":%s,`, jsonString(in.ItemNames[i]))
		}
		value, weight := in.amounts(i)
		fmt.Fprintf(w, `"value":%s,"weight":%s}`, value, weight)
		separator = ","
	}
	fmt.Fprintln(w, "]}")
}

func jsonString(text string) []byte {
	quoted, _ := json.Marshal(text) // a string always marshals
	return quoted
}
