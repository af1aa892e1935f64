package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// A record is a result as JSON. Scripts rely on its names: add, never change.
type record struct {
	Name      string              `json:"name"`
	Status    knapsack.Status     `json:"status"`
	Stopped   knapsack.StopReason `json:"stopped,omitempty"`
	Reason    string              `json:"reason,omitempty"`
	Goal      knapsack.Goal       `json:"goal,omitempty"`
	Value     json.Number         `json:"value,omitempty"`
	Weight    json.Number         `json:"weight,omitempty"`
	Capacity  json.Number         `json:"capacity"`
	Bound     json.Number         `json:"bound,omitempty"`
	Items     []recordItem        `json:"items"`
	Below     *recordChoice       `json:"nearest_below,omitempty"`
	Above     *recordChoice       `json:"nearest_above,omitempty"`
	Algorithm knapsack.Algorithm  `json:"algorithm"`
	Split     int                 `json:"split,omitempty"`
	Device    string              `json:"device"`
	Seconds   json.Number         `json:"seconds"`
	Work      recordWork          `json:"work"`
	Shard     *recordShard        `json:"shard,omitempty"`
	Rerun     []int               `json:"rerun,omitempty"`
	Rounded   bool                `json:"rounded,omitempty"`
	Notes     []string            `json:"notes,omitempty"`
}

type recordItem struct {
	Index int    `json:"index"`
	Name  string `json:"name,omitempty"`
	Count int64  `json:"count"`
}

type recordChoice struct {
	Weight json.Number  `json:"weight"`
	Items  []recordItem `json:"items"`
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
		Items:     recordItems(in, res),
		Reason:    res.Reason,
		Goal:      in.Problem.Goal,
		Below:     newChoice(in, res.Below),
		Above:     newChoice(in, res.Above),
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
	if hasSolution(res.Status) {
		rec.Value, rec.Weight = json.Number(in.FormatValue(res.Value)), json.Number(in.FormatWeight(res.Weight))
	}
	if res.Status != knapsack.Infeasible {
		rec.Bound = json.Number(in.FormatValue(res.Bound))
	}
	return rec
}

func hasSolution(status knapsack.Status) bool {
	return status == knapsack.Optimal || status == knapsack.Feasible
}

func recordItems(in *format.Instance, res knapsack.Result) []recordItem {
	items := make([]recordItem, len(res.Items))
	for i, index := range res.Items {
		if items[i] = (recordItem{Index: index, Count: res.Count(i)}); in.ItemNames != nil {
			items[i].Name = in.ItemNames[index]
		}
	}
	return items
}

func newChoice(in *format.Instance, c *knapsack.Choice) *recordChoice {
	if c == nil {
		return nil
	}
	return &recordChoice{json.Number(in.FormatWeight(c.Weight)), recordItems(in, knapsack.Result{Items: c.Items, Counts: c.Counts})}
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

// readRecords reads a file of JSON results.
func (a *app) readRecords(path string) ([]record, error) {
	file, name, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var records []record
	for decoder := json.NewDecoder(transform.NewReader(file, unicode.BOMOverride(transform.Nop))); ; {
		var rec record
		switch err := decoder.Decode(&rec); {
		case errors.Is(err, io.EOF):
			return records, nil
		case err != nil:
			return nil, fmt.Errorf("%s: result %d is not what \"solve --json\" writes: %w", name, len(records)+1, err)
		}
		records = append(records, rec)
	}
}
