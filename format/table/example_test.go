package table_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/format/table"
)

func ExampleRead() {
	file := strings.NewReader("Projekt;Kosten;Nutzen\nDach;1.200,50 €;34\nBäume;430,10 €;11\nSpielplatz;999,99 €;32\n")
	for in, err := range table.Read(file, "plan.csv", table.Options{Options: format.Options{Capacity: "1500"}}) {
		if err != nil {
			log.Fatal(err)
		}
		res, err := knapsack.Solve(context.Background(), in.Problem, knapsack.Options{})
		if err != nil {
			log.Fatal(err)
		}
		if err := in.WriteResult(os.Stdout, table.CSV, res); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// Projekt;Kosten;Nutzen;selected
	// Dach;1.200,50 €;34;0
	// Bäume;430,10 €;11;1
	// Spielplatz;999,99 €;32;1
}
