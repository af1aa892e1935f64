package format_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

func ExampleRead() {
	file := strings.NewReader("3 0.3\n1 0.1\n1 0.2\n1.5 0.3\n")
	for in, err := range format.Read(file, "tenths.txt", format.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		res, err := knapsack.Solve(context.Background(), in.Problem, knapsack.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(in.FormatValue(res.Value), in.FormatWeight(res.Weight))
	}
	// Output: 2 0.3
}
