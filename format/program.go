package format

import (
	"bufio"
	"fmt"
	"strings"
)

// The writers here state an instance as an integer program, in which the
// variable xI is the count of the item with the index I. A problem without
// items gets one variable fixed at zero, since solvers refuse an empty program.

type variable struct {
	name, value, weight string
	most                int64
}

func (in *Instance) variables(yield func(variable) bool) {
	for i := range in.Problem.Items {
		v := variable{name: fmt.Sprint("x", i), most: 1}
		if v.value, v.weight = in.amounts(i); !yield(v) {
			return
		}
	}
	if len(in.Problem.Items) == 0 {
		yield(variable{name: "none", value: "0", weight: "0"})
	}
}

// signed writes a coefficient as a term of a sum.
func signed(amount string) string {
	if rest, negative := strings.CutPrefix(amount, "-"); negative {
		return "- " + rest
	}
	return "+ " + amount
}

func negated(amount string) string {
	if rest, negative := strings.CutPrefix(amount, "-"); negative || amount == "0" {
		return rest
	}
	return "-" + amount
}

// writeLP writes CPLEX's LP format, a term to a line since lines are limited in length.
func writeLP(w *bufio.Writer, in *Instance) {
	fmt.Fprintf(w, "\\ %s\nMaximize\n value:\n", identifier(in.Name))
	for v := range in.variables {
		fmt.Fprintln(w, " ", signed(v.value), v.name)
	}
	fmt.Fprint(w, "Subject To\n weight:\n")
	for v := range in.variables {
		fmt.Fprintln(w, " ", signed(v.weight), v.name)
	}
	fmt.Fprintf(w, "  <= %s\nBounds\n", in.capacity())
	for v := range in.variables {
		fmt.Fprintln(w, " 0 <=", v.name, "<=", v.most)
	}
	fmt.Fprintln(w, "General")
	for v := range in.variables {
		fmt.Fprintln(w, "", v.name)
	}
	fmt.Fprintln(w, "End")
}

// writeMPS writes free MPS. Solvers disagree on how it says "maximise", but all
// minimise by default, so the values are negated.
func writeMPS(w *bufio.Writer, in *Instance) {
	fmt.Fprintf(w, "* The values are negated, so the minimum is minus the best value.\nNAME %.64s FREE\n", identifier(in.Name))
	fmt.Fprint(w, "ROWS\n N value\n L weight\nCOLUMNS\n MARKER 'MARKER' 'INTORG'\n")
	for v := range in.variables {
		fmt.Fprintln(w, "", v.name, "value", negated(v.value), "weight", v.weight)
	}
	fmt.Fprintf(w, " MARKER 'MARKER' 'INTEND'\nRHS\n RHS weight %s\nBOUNDS\n", in.capacity())
	for v := range in.variables {
		fmt.Fprintln(w, " UP BOUND", v.name, v.most)
	}
	fmt.Fprintln(w, "ENDATA")
}
