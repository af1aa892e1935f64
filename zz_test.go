package knapsack_test

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

func TestZ(t *testing.T) {
	lim, _ := time.ParseDuration(os.Getenv("L"))
	k, _ := strconv.Atoi(os.Getenv("N"))
	for _, name := range strings.Fields(os.Getenv("F")) {
		f, _ := os.Open(name)
		for in, err := range format.Read(f, name, format.Options{}) {
			if err != nil {
				t.Fatal(err)
			}
			for i := range max(k, 1) {
				res, err := knapsack.Solve(context.Background(), in.Problem, knapsack.Options{Threads: 1, TimeLimit: lim})
				if i == max(k, 1)-1 {
					fmt.Println(name, res.Status, res.Value, res.Bound, res.Elapsed, res.Work.Nodes, err)
				}
			}
		}
	}
}
