package rules

import (
	"github.com/knapsack/knapsack/internal/engine/rules/apart"
	"github.com/knapsack/knapsack/internal/engine/rules/bins"
	"github.com/knapsack/knapsack/internal/engine/rules/clique"
	"github.com/knapsack/knapsack/internal/engine/rules/match"
	"github.com/knapsack/knapsack/internal/engine/rules/runnersup"
	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/memory"
)

// A listMethod solves a whole instance that has a certain structure.
type listMethod interface {
	Try(work int64, pool *memory.Pool, whole search.Whole) (isWorthMore bool)
}

// A rankingMethod is a listMethod that reports to a ranking in place of the whole.
type rankingMethod struct {
	solver  *runnersup.Solver
	ranking search.Ranking
}

func (m rankingMethod) Try(work int64, pool *memory.Pool, _ search.Whole) (isWorthMore bool) {
	return m.solver.Try(work, pool, m.ranking)
}

// lists gives the methods that suit an instance their turns, with budgets that grow.
type lists struct {
	view    restView
	methods []listMethod
	budget  int64
	work    int64
}

func newLists(sv *solver, scratch *scratch) lists {
	rest := &scratch.rest
	l := lists{view: restView{sv, scratch}, budget: firstListWork + listWorkPerEntry*int64(rest.Entries())}
	if method, isSuited := clique.New(&rest.Ruled); isSuited {
		l.methods = append(l.methods, method)
	}
	if sv.ranking != nil {
		if method := runnersup.New(&rest.Ruled); method != nil {
			l.methods = append(l.methods, rankingMethod{method, newRankingView(&restView{sv, scratch})})
		}
		return l // the methods below drop solutions that are no better than others
	}
	if method := match.New(&rest.Ruled); method != nil {
		l.methods = append(l.methods, method)
	}
	if isSuited := scratch.groups.Begin(&rest.Ruled); isSuited {
		l.methods = append(l.methods, &scratch.groups)
	}
	nested := &nester{outer: sv}
	if method := bins.New(&rest.Ruled, nested); method != nil {
		l.methods = append(l.methods, method)
	}
	if method := apart.New(&rest.Ruled, nested); method != nil {
		l.methods = append(l.methods, method)
	}
	return l
}

func (l *lists) isDue(treeWork int64) bool {
	return len(l.methods) > 0 && l.work <= listsPerTree*treeWork
}

// turn lets each method try, with at most so much work.
func (l *lists) turn(most int64) {
	sv := l.view.sv
	budget := min(l.budget, most)
	kept := l.methods[:0]
	for _, method := range l.methods {
		if sv.isDone() {
			break
		}
		if method.Try(budget, &sv.pool, &l.view) {
			kept = append(kept, method)
			l.work += budget
		}
	}
	l.methods = kept
	l.budget = min(budget, endless/64) * listGrowth
}
