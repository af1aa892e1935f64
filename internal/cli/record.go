package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// A record is a result as JSON. Scripts rely on its names: add, never change.
type record struct {
	Name      string              `json:"name"`
	Status    knapsack.Status     `json:"status"`
	Stopped   knapsack.StopReason `json:"stopped,omitempty"`
	Value     json.Number         `json:"value,omitempty"`
	Weight    json.Number         `json:"weight,omitempty"`
	Capacity  json.Number         `json:"capacity"`
	Bound     json.Number         `json:"bound,omitempty"`
	Items     []recordItem        `json:"items"`
	Algorithm knapsack.Algorithm  `json:"algorithm"`
	Split     int                 `json:"split,omitempty"`
	Device    string              `json:"device"`
	Seconds   json.Number         `json:"seconds"`
	Work      recordWork          `json:"work"`
	Rounded   bool                `json:"rounded,omitempty"`
	Notes     []string            `json:"notes,omitempty"`
}

type recordItem struct {
	Index int    `json:"index"`
	Name  string `json:"name,omitempty"`
	Count int64  `json:"count"`
}

type recordWork struct {
	Subsets uint64 `json:"subsets"`
	Nodes   uint64 `json:"nodes"`
	States  uint64 `json:"states"`
}

func newRecord(in *format.Instance, res knapsack.Result, device knapsack.Device) record {
	rec := record{
		Name:      in.Name,
		Status:    res.Status,
		Stopped:   res.Stopped,
		Capacity:  json.Number(in.FormatWeight(in.Problem.Capacity)),
		Items:     make([]recordItem, len(res.Items)),
		Algorithm: res.Algorithm,
		Split:     res.Split,
		Device:    cpu,
		Seconds:   json.Number(strconv.FormatFloat(float64(res.Elapsed)/1e9, 'f', -1, 64)),
		Work:      recordWork(res.Work),
		Rounded:   in.Rounded,
		Notes:     in.Notes,
	}
	if device != nil {
		rec.Device = device.String()
	}
	if res.DeviceErr != nil {
		rec.Notes = append(slices.Clip(rec.Notes), fmt.Sprintf("%s failed, so the search finished on the CPU: %v", device, res.DeviceErr))
	}
	if res.Status != knapsack.Infeasible {
		rec.Value = json.Number(in.FormatValue(res.Value))
		rec.Weight = json.Number(in.FormatWeight(res.Weight))
		rec.Bound = json.Number(in.FormatValue(res.Bound))
	}
	for i, index := range res.Items {
		rec.Items[i] = recordItem{Index: index, Count: 1}
		if in.ItemNames != nil {
			rec.Items[i].Name = in.ItemNames[index]
		}
	}
	return rec
}

// writeRecord writes a record on one line. The items are written one by one,
// since there may be millions.
func writeRecord(w io.Writer, rec record) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	items := rec.Items
	rec.Items = []recordItem{}
	if err := encoder.Encode(rec); err != nil {
		return err
	}
	// Within a string the quotes would be escaped, so this is the field.
	const opening = `"items":[`
	before, after, _ := strings.Cut(text.String(), opening)
	out := bufio.NewWriter(w)
	fmt.Fprint(out, before, opening)
	for i, item := range items {
		text.Reset()
		if i > 0 {
			text.WriteByte(',')
		}
		if err := encoder.Encode(&items[i]); err != nil {
			return fmt.Errorf("item %d: %w", item.Index, err)
		}
		_, _ = out.Write(bytes.TrimSpace(text.Bytes())) // Flush reports any error
	}
	fmt.Fprint(out, after)
	return out.Flush()
}
