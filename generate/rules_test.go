package generate_test

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"reflect"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/generate"
)

func ExampleShape() {
	p, err := generate.Shape("squad", generate.ShapeOptions{Seed: 1})
	fmt.Println(len(p.Items), len(p.Rules), p.Rules[0].Name, err)
	// Output: 650 24 goalkeepers <nil>
}

func TestShapesGrowInProportion(t *testing.T) {
	// The rules of each shape are those that do not grow, and from least to most that do.
	for name, want := range map[string]struct{ items, fixed, least, most int }{
		"squad":           {650, 4, 20, 20},
		"formats":         {2400, 0, 400, 400},
		"discounted":      {3000, 0, 1000, 1000},
		"districts":       {400, 0, 12, 12},
		"transactions":    {4000, 0, 1250, 1420},
		"projects":        {90, 5, 30, 30},
		"fewest-invoices": {300, 1, 0, 0},
		"counted":         {2000, 1, 0, 0},
	} {
		for _, scale := range []int{1, 10} {
			p, err := generate.Shape(name, generate.ShapeOptions{Scale: scale, Seed: 1})
			growing := len(p.Rules) - want.fixed
			if err != nil || p.Validate() != nil || len(p.Items) != scale*want.items || growing < scale*want.least || growing > scale*want.most {
				t.Errorf("%s times %d has %d items and %d rules: %v, %v", name, scale, len(p.Items), len(p.Rules), err, p.Validate())
			}
		}
	}
}

func TestSmallShapesAreValidOrRefused(t *testing.T) {
	for _, name := range generate.Shapes() {
		for items := 1; items <= 120; items++ {
			p, err := generate.Shape(name, generate.ShapeOptions{Items: items})
			if err == nil && (p.Validate() != nil || len(p.Items) == 0) || err != nil && items >= 100 {
				t.Errorf("%s with %d items: %v, %v", name, items, err, p.Validate())
			}
		}
	}
}

func TestDiscountedGroups(t *testing.T) {
	p, _ := generate.Shape("discounted", generate.ShapeOptions{Seed: 1})
	for i := 0; i < len(p.Items); i += 3 {
		a, b, both := p.Items[i], p.Items[i+1], p.Items[i+2]
		isDiscount := a.Weight < b.Weight && b.Weight < both.Weight && both.Weight < a.Weight+b.Weight
		if !isDiscount || a.Value != a.Weight+100 || b.Value != b.Weight+100 || both.Value != a.Value+b.Value {
			t.Fatalf("the group %v", p.Items[i:i+3])
		}
	}
}

func TestChuBeasley(t *testing.T) {
	p, err := generate.ChuBeasley(generate.ChuBeasleyOptions{Items: 250, Limits: 10, Tightness: 0.75, Seed: 1})
	if err != nil || len(p.Items) != 250 || len(p.Rules) != 10 || p.Capacity != knapsack.Unlimited {
		t.Fatalf("%d items and %d rules: %v", len(p.Items), len(p.Rules), err)
	}
	ofItem := make([]int64, len(p.Items))
	for _, rule := range p.Rules {
		var total int64
		for i, weight := range rule.Weights {
			total += weight
			ofItem[i] += weight
		}
		if *rule.Max != total*3/4 {
			t.Errorf("%s is %d of %d", rule.Name, *rule.Max, total)
		}
	}
	for i, item := range p.Items {
		if extra := item.Value - ofItem[i]/10; extra < 1 || extra > 500 {
			t.Errorf("item %d is worth %d, and weighs %d in all", i, item.Value, ofItem[i])
		}
	}
}

// People cite instances by shape and seed, so these may never change.
func TestShapesAreStable(t *testing.T) {
	sum := crc32.NewIEEE()
	add := func(p knapsack.Problem) {
		fmt.Fprint(sum, p.Capacity, p.Goal, p.Minimise, p.Items)
		for _, rule := range p.Rules {
			limits, _ := json.Marshal([]*int64{rule.Min, rule.Max})
			fmt.Fprint(sum, rule.Name, rule.Items, rule.Weights, string(limits), rule.Once)
		}
	}
	for _, name := range generate.Shapes() {
		p, _ := generate.Shape(name, generate.ShapeOptions{Seed: 7})
		other, _ := generate.Shape(name, generate.ShapeOptions{Seed: 8})
		if reflect.DeepEqual(p.Items, other.Items) {
			t.Errorf("%s ignores the seed", name)
		}
		add(p)
	}
	p, _ := generate.ChuBeasley(generate.ChuBeasleyOptions{Seed: 7})
	add(p)
	if sum.Sum32() != 2234463691 {
		t.Errorf("checksum %d", sum.Sum32())
	}
}

func TestRefusalsOfRules(t *testing.T) {
	for name, opts := range map[string]generate.ShapeOptions{
		"nonsense": {}, "squad": {Items: -1}, "formats": {Scale: -1}, "counted": {Items: 1 << 30, Scale: 1 << 30},
	} {
		if _, err := generate.Shape(name, opts); err == nil {
			t.Errorf("%s %+v: no error", name, opts)
		}
	}
	for _, opts := range []generate.ChuBeasleyOptions{{Items: -1}, {Limits: -1}, {Tightness: 2}, {Items: 1 << 30}, {Items: 1, Limits: 1 << 21}} {
		if _, err := generate.ChuBeasley(opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
}
