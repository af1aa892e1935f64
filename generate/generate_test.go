package generate_test

import (
	"fmt"
	"hash/crc32"
	"reflect"
	"testing"

	"github.com/knapsack/knapsack/generate"
)

func ExamplePisinger() {
	p, err := generate.Pisinger("knapPI_1_100_1000_1")
	fmt.Println(p.Capacity, p.Items[:2], err)
	// Output: 995 [{94 485} {506 326}] <nil>
}

func TestFamilies(t *testing.T) {
	for name, want := range map[string]string{
		"finkelstein": "3 [2 2 2]",
		"todd":        "63 [37 41 49]",
		"avis":        "15 [13 14 15]",
	} {
		p, err := generate.Class(name, generate.Options{Items: 3})
		var amounts []int64
		for _, item := range p.Items {
			if item.Value == item.Weight {
				amounts = append(amounts, item.Value)
			}
		}
		if got := fmt.Sprint(p.Capacity, amounts); err != nil || got != want {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestPaperClasses(t *testing.T) {
	for name, allowed := range map[string]func(value, weight int64) bool{
		"uncorrelated":        func(v, _ int64) bool { return v <= 100 },
		"weakly-correlated":   func(v, w int64) bool { return v >= w-10 && v <= w+10 },
		"strongly-correlated": func(v, w int64) bool { return v == w+10 },
	} {
		half, _ := generate.Class(name, generate.Options{Items: 500, Range: 100, Seed: 1})
		twice, _ := generate.Class(name, generate.Options{Items: 500, Range: 100, Seed: 2, Rule: generate.TwiceRange})
		var total int64
		for _, item := range half.Items {
			total += item.Weight
			if item.Value < 1 || item.Weight < 1 || item.Weight > 100 || !allowed(item.Value, item.Weight) {
				t.Errorf("%s holds %v", name, item)
			}
		}
		if len(half.Items) != 500 || half.Capacity != total/2 || twice.Capacity != 200 || reflect.DeepEqual(half.Items, twice.Items) {
			t.Errorf("%s: capacities %d of %d, and %d", name, half.Capacity, total, twice.Capacity)
		}
	}
}

func TestJookenGroups(t *testing.T) {
	p, err := generate.Class("jooken", generate.Options{
		Items: 10, Range: 9, Jooken: generate.JookenOptions{Capacity: 1000, Groups: 3, Fraction: 0.3, Epsilon: 0.01},
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, size := range []int64{51, 51, 51, 26, 26, 26, 0, 0, 0, 0} {
		if item := p.Items[i]; item.Value/10 != size || item.Weight/10 != size {
			t.Errorf("item %d is %v", i, item)
		}
	}
}

// People cite instances by class and seed, so these may never change.
func TestInstancesAreStable(t *testing.T) {
	sum := crc32.NewIEEE()
	for _, name := range generate.Classes() {
		p, err := generate.Class(name, generate.Options{Items: 20, Seed: 7})
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(sum, p.Capacity)
		for _, item := range p.Items {
			fmt.Fprint(sum, item.Value, item.Weight)
		}
	}
	if got := sum.Sum32(); got != 1923147950 {
		t.Errorf("checksum %d", got)
	}
}

func TestRefusals(t *testing.T) {
	for name, opts := range map[string]generate.Options{
		"nonsense": {}, "todd": {Items: 52}, "avis": {Items: 2_000_000}, "uncorrelated": {Items: -1}, "circle": {Range: -1},
		"subset-sum": {Items: 1000, Range: 1 << 55}, "weakly-correlated": {Rule: "third"}, "jooken": {Jooken: generate.JookenOptions{Groups: 1}},
	} {
		if _, err := generate.Class(name, opts); err == nil {
			t.Errorf("%s %+v: no error", name, opts)
		}
	}
	for _, name := range []string{"knapPI_1_50_1000", "knapPI_1_50_1000_1x", "knapPI_8_50_1000_1", "knapPI_1_0_1000_1", "knapPI_1_50_0_1", "knapPI_1_50_1000_101"} {
		if _, err := generate.Pisinger(name); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
