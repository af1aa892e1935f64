package table_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table"
)

// A drawnSheet is a table and rules as text, and the same rules as tests on a set of rows.
type drawnSheet struct {
	text, rules string
	values      []int
	tests       []func(chosen int) bool
}

func cents(amount int) string { return fmt.Sprintf("%.2f", float64(amount)/100) }

func drawSheet(random *rand.Rand) (s drawnSheet) {
	const rows = 7
	var costs []int
	var teams []string
	s.text = "Name,Team,Value,Cost\n"
	for i := range rows {
		s.values = append(s.values, random.IntN(30)-8)
		costs = append(costs, (random.IntN(40)-5)*[]int{1, 10, 100}[random.IntN(3)])
		teams = append(teams, []string{"x", "y", "z"}[i%3])
		s.text += fmt.Sprintf("n%d,%s,%d,%s\n", i, teams[i], s.values[i], cents(costs[i]))
	}
	for range 1 + random.IntN(3) {
		a, b := random.IntN(rows), random.IntN(rows-1)
		b = (a + 1 + b) % rows
		switch random.IntN(5) {
		case 0:
			s.rules += fmt.Sprintf("n%d needs n%d\n", a, b)
			s.tests = append(s.tests, func(chosen int) bool { return chosen>>a&1 <= chosen>>b&1 })
		case 1:
			s.rules += fmt.Sprintf("n%d conflicts with n%d\n", a, b)
			s.tests = append(s.tests, func(chosen int) bool { return chosen>>a&1+chosen>>b&1 < 2 })
		default:
			s.drawTotal(random, costs, teams)
		}
	}
	return s
}

func (s *drawnSheet) drawTotal(random *rand.Rand, costs []int, teams []string) {
	amount, adds, limit := "Cost", func(i int) int { return costs[i] }, random.IntN(3000)
	if random.IntN(2) == 0 {
		amount, adds, limit = "count", func(int) int { return 100 }, 50*random.IntN(6)
	}
	scope := []struct {
		text   string
		groups []string
	}{
		{"", []string{"xyz"}},
		{"per Team", []string{"x", "y", "z"}},
		{"where Team is X or z", []string{"xz"}},
		{"per Team where Team is y or z", []string{"y", "z"}},
	}[random.IntN(4)]
	sign := []string{"<=", "<=", ">=", "="}[random.IntN(4)]
	s.rules += fmt.Sprintln(amount, scope.text, sign, cents(limit))
	for _, group := range scope.groups {
		s.tests = append(s.tests, func(chosen int) bool {
			total := 0
			for i, team := range teams {
				if chosen>>i&1 == 1 && strings.Contains(group, team) {
					total += adds(i)
				}
			}
			return total == limit || sign == "<=" && total < limit || sign == ">=" && total > limit
		})
	}
}

// best tries every set of rows.
func (s *drawnSheet) best(minimise bool) (best int, found bool) {
	for chosen := range 1 << len(s.values) {
		value, isAllowed := 0, true
		for i, v := range s.values {
			value += v * (chosen >> i & 1)
		}
		for _, test := range s.tests {
			isAllowed = isAllowed && test(chosen)
		}
		if isAllowed && (!found || (value < best) == minimise) {
			best, found = value, true
		}
	}
	return best, found
}

func TestRulesMeanWhatTheySay(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 400 {
		s := drawSheet(random)
		opts := table.Options{Value: "Value", Rules: s.rules}
		opts.Minimise = random.IntN(2) == 0
		in, err := readRuled(s.text, opts)
		if err != nil {
			t.Fatalf("%s%s: %v", s.text, s.rules, err)
		}
		res, err := knapsack.Solve(t.Context(), in.Problem, knapsack.Options{Threads: 1})
		want, found := s.best(opts.Minimise)
		if err != nil || found != (res.Status == knapsack.Optimal) || found && res.Value != int64(want) {
			t.Fatalf("%s%sminimise %v: got %s %d, %v, want %d", s.text, s.rules, opts.Minimise, res.Status, res.Value, err, want)
		}
	}
}
