package cli

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/knapsack/knapsack/internal/answer"
)

// A ruleSource is one use of --rule or --rules.
type ruleSource struct {
	text   string
	isPath bool
}

// A ruleFlag adds to a list that --rule and --rules share, so that rules keep their order.
type ruleFlag struct {
	sources *[]ruleSource
	isPath  bool
}

func (ruleFlag) String() string { return "" }
func (ruleFlag) Type() string   { return "string" }

func (f ruleFlag) Set(text string) error {
	*f.sources = append(*f.sources, ruleSource{text, f.isPath})
	return nil
}

func (f *inputFlags) registerRules(flags *pflag.FlagSet) {
	flags.Var(ruleFlag{&f.ruleSources, false}, "rule", "keep to the `RULE`, such as 'Hours <= 40', 'count per Team <= 2' or 'Bridge needs Road'; may be repeated")
	flags.Var(ruleFlag{&f.ruleSources, true}, "rules", "keep to the rules in `FILE`, one a line, with # comments; may be repeated")
	flags.Var(&loneFlag{&f.opts.NeedsColumn}, "needs-column", "the column `COL` that lists the items which each item needs, with ; or , between")
	flags.Var(&loneFlag{&f.opts.ConflictsColumn}, "conflicts-column", "the column `COL` that lists the items which each item conflicts with")
	flags.BoolVar(&f.opts.Minimise, "minimise", false, "find the least value; --minimize is the same")
	flags.BoolVar(&f.opts.Minimise, "minimize", false, "find the least value")
	flags.Lookup("minimize").Hidden = true
}

// A loneFlag is a string that refuses a second value, which would drop the rules of the first.
type loneFlag struct{ target *string }

func (f *loneFlag) String() string { return *f.target }
func (*loneFlag) Type() string     { return "string" }

func (f *loneFlag) Set(text string) error {
	if *f.target != "" && *f.target != text {
		return usagef("it takes one column, and %q was given before; list all the names in one", *f.target)
	}
	*f.target = text
	return nil
}

// readRules sets the rules of the flags. The problem is read from the paths.
func (f *inputFlags) readRules(a *app, paths []string) error {
	for _, source := range f.ruleSources {
		if !source.isPath {
			f.rules = append(f.rules, answer.RuleText{Text: source.text, Place: "--rule"})
			continue
		}
		if source.text == "-" && (len(paths) == 0 || slices.Contains(paths, "-")) {
			return usagef("only one of the rules and the problem can be standard input")
		}
		rules, err := readRuleFile(a, source.text, f.opts.Encoding)
		if err != nil {
			return err
		}
		f.rules = append(f.rules, rules...)
	}
	return nil
}

func readRuleFile(a *app, path, encoding string) ([]answer.RuleText, error) {
	file, name, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rules, err := answer.ReadRules(file, name, encoding)
	if err == nil && rules == nil {
		a.notef("%s holds no rule", name)
	}
	return rules, err
}

// withRuleFiles returns the paths and those of the files of rules, none of which an output may replace.
func (f *inputFlags) withRuleFiles(paths []string) []string {
	all := slices.Clone(paths)
	for _, source := range f.ruleSources {
		if source.isPath {
			all = append(all, source.text)
		}
	}
	return all
}
