package answer

import (
	"encoding/json"
	"testing"

	"github.com/knapsack/knapsack"
)

func TestMergingFollowsTheDirection(t *testing.T) {
	for minimise, want := range map[bool]json.Number{false: "7", true: "5"} {
		var m Merger
		for index, value := range []json.Number{"5", "7"} {
			shard := &Shard{Index: index, Count: 2, Instances: 1, Finished: true, Bound: value}
			rec := Record{Status: knapsack.Feasible, Minimise: minimise, Value: value, Bound: want, Rules: []Rule{{Total: value}}, Shard: shard}
			if err := m.Add("shard", []Record{rec}); err != nil {
				t.Fatal(err)
			}
		}
		merged, err := m.Merge()
		if err != nil {
			t.Fatal(err)
		}
		if got := merged.Records[0]; got.Status != knapsack.Optimal || got.Value != want || got.Rules[0].Total != want {
			t.Errorf("minimise %v gave %+v, want %s", minimise, got, want)
		}
	}
}
