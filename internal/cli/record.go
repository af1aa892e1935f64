package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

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

func writeRecord(w io.Writer, rec record) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(rec)
}
