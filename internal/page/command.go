package page

import (
	"regexp"
	"strings"

	"github.com/knapsack/knapsack/internal/answer"
)

// command returns the line for a POSIX shell that reads and solves a file as the input does.
func command(file string, input answer.Input) string {
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	words := []string{"knapsack", "solve", shellWord(file)}
	add := func(flag string, values ...string) {
		for _, value := range values {
			if value != "" {
				words = append(words, flag, shellWord(value))
			}
		}
	}
	addSwitch := func(flag string, isOn bool) {
		if isOn {
			words = append(words, flag)
		}
	}
	opts := input.Options
	add("--sheet", opts.Sheet)
	add("--separator", opts.Separator)
	add("--encoding", opts.Encoding)
	add("--decimal", opts.Decimal)
	addSwitch("--skip-hidden", opts.SkipHidden)
	addSwitch("--weight-first", opts.WeightFirst)
	add("--goal", string(opts.Goal))
	add("--capacity", opts.Capacity)
	add("--value", opts.Value)
	addSwitch("--minimise", opts.Minimise)
	add("--weight", opts.Weight)
	add("--name", opts.Name)
	add("--quantity", opts.Quantity)
	addSwitch("--unbounded", opts.Unbounded)
	add("--required-column", opts.Required)
	add("--excluded-column", opts.Excluded)
	for _, r := range input.Rules {
		add("--rule", r.Text)
	}
	add("--needs-column", opts.NeedsColumn)
	add("--conflicts-column", opts.ConflictsColumn)
	add("--require", input.Require...)
	add("--exclude", input.Exclude...)
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w./-]+$`)

// shellWord quotes text so that a shell passes it on as it is.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
