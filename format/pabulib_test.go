package format_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// readElection returns the one instance or error of a Pabulib text.
func readElection(t *testing.T, r io.Reader, opts format.Options) (*format.Instance, error) {
	t.Helper()
	for in, err := range format.Read(r, "f", opts) {
		return in, err
	}
	t.Fatal("neither an instance nor an error")
	return nil, nil
}

func mustReadElection(t *testing.T, text string, opts format.Options) *format.Instance {
	t.Helper()
	in, err := readElection(t, strings.NewReader(text), opts)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return in
}

func TestPabulibSavedFiles(t *testing.T) {
	for _, c := range []struct {
		file     string
		value    int64
		excluded []int
		lastNote string
	}{
		{"threshold.pb", 2, []int{1, 2}, "under the min_project_score_threshold of 2: 2 of 3 projects"},
		// Without its sub-budgets the best would be 3.
		{"category-budgets.pb", 2, nil, `the column "votes"`},
		{"leading-quote.pb", 3, nil, `the column "votes"`},
		{"spaces-after-semicolons.pb", 3, nil, `the column "votes"`},
		{"no-votes-column.pb", 3, nil, "counted from VOTES, as approvals"},
	} {
		t.Run(c.file, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("testdata", c.file))
			if err != nil {
				t.Fatal(err)
			}
			in := mustReadElection(t, string(text), format.Options{})
			items := []knapsack.Item{{Value: 2, Weight: 600}, {Value: 1, Weight: 500}, {Value: 1, Weight: 400}}
			if want := (knapsack.Problem{Capacity: 1000, Items: items, Excluded: c.excluded, Rules: in.Problem.Rules}); !reflect.DeepEqual(in.Problem, want) {
				t.Errorf("got %+v, want %+v", in.Problem, want)
			}
			if !strings.Contains(in.Notes[len(in.Notes)-1], c.lastNote) {
				t.Errorf("the notes are %q", in.Notes)
			}
			result, err := knapsack.Solve(context.Background(), in.Problem, knapsack.Options{})
			if err != nil || result.Value != c.value {
				t.Errorf("got %+v, %v, want the value %d", result, err, c.value)
			}
		})
	}
}

func TestPabulibNamesHoweverQuoted(t *testing.T) {
	names := map[string]string{
		`"Sit down" benches`:      `"Sit down" benches`,
		`"Never closed`:           `"Never closed`,
		`5" pipe`:                 `5" pipe`,
		`"`:                       `"`,
		`  "a; b" `:               `a; b`,
		`"""Park"" - stage; two"`: `"Park" - stage; two`,
		`"The "Big" park; two"`:   `The "Big" park; two`,
		"\"a\nb; c\nd\"":          "a\nb; c\nd",
		"\"a\nb;c;d;e\"":          "a\nb;c;d;e",
	}
	// The second project's name ends in a quote, which must not close a stray one.
	layouts := []string{
		"project_id;cost;votes;name\n1;6;2;NAME\n2;5;1;pipe 5\"\n",
		"project_id;name;cost;votes\n1;NAME;6;2\n2;pipe 5\";5;1\n",
		"\"Project_ID\"; NAME ; Cost; VOTES;;\n1; NAME; \"6\"; 2;;\n;;;\n2; pipe 5\"; 5; 1\nvotes;;\n",
	}
	want := knapsack.Problem{Capacity: 9, Items: []knapsack.Item{{Value: 2, Weight: 6}, {Value: 1, Weight: 5}}}
	for cell, name := range names {
		for _, layout := range layouts {
			header, rows, _ := strings.Cut(layout, "\n")
			text := "\"meta\"\nKey; Value\ncomment;\"open\n Budget ; \"9\";\nProjects\n" + header + "\n" + strings.Replace(rows, "NAME", cell, 1)
			in := mustReadElection(t, text, format.Options{})
			if !reflect.DeepEqual(in.Problem, want) || !slices.Equal(in.ItemNames, []string{name, `pipe 5"`}) {
				t.Errorf("%q gave %+v, %q", text, in.Problem, in.ItemNames)
			}
		}
	}
}

// ballots returns a file of three projects with no column of values.
func ballots(meta, votes string) string {
	return "META\nbudget;9\n" + meta + "\nPROJECTS\nproject_id;cost\na;1\nb;2\nc;3\nVOTES\n" + votes
}

func TestPabulibCountsEachVoteType(t *testing.T) {
	for _, c := range []struct{ meta, votes, want string }{
		{"vote_type; Approval\nnum_votes;3", "voter_id; Vote; age\n1; a, b; 30\n2;\"b\";\n3;;40", "1 2 0"},
		{"vote_type;approval", "vote;points\na,b;5,4", "1 1 0"},
		{"vote_type;choose-1", "voter_id;vote\n1;c\n2;c\n3;a", "1 0 2"},
		{"vote_type;cumulative\ndefault_score;7", "vote;points\na,b;0.1,3\nc,a;4,0.2", "0.3 3 4"},
		{"vote_type;scoring", "vote;points\na,b;5,-2\nb;1", "5 -1 0"},
		{"vote_type;scoring\ndefault_score;-1", "vote;points\na,b;5,-2\nb;1", "4 -1 -2"},
		{"vote_type;scoring\ndefault_score;2", "vote;points;weight\na;10;3\nb;0;0.5", "31 6 7"},
		{"vote_type;ordinal\nscoring_fn;Borda", "vote\nc,a,b\nb,c", "2 3 4"},
		{"vote_type;ordinal", "vote;points\nc,a;10,5", "5 0 10"},
		{"vote_type;approval", "vote;vote_strength\na,b;2,5\nb;", "2.5 3.5 0"},
		{"vote_type;approval", "vote\na,a,c", "2 0 1"},
		{"", "vote\na,c", "1 0 1"},
		{"", "vote;points\na,c;3,2", "3 0 2"},
	} {
		in := mustReadElection(t, ballots(c.meta, c.votes), format.Options{})
		var values []string
		for _, item := range in.Problem.Items {
			values = append(values, in.FormatValue(item.Value))
		}
		if got := strings.Join(values, " "); got != c.want {
			t.Errorf("%q with %q gave %s, want %s", c.meta, c.votes, got, c.want)
		}
	}
}

func TestPabulibCountsOnlyEmptyValues(t *testing.T) {
	for column, counted := range map[string]int64{"votes": 2, "score": 7} {
		text := "META\nbudget;9\nvote_type;cumulative\nPROJECTS\nproject_id;cost;" + column + "\na;1;50\nb;2;\nVOTES\nvote;points\nb,a;3,1\nb;4\n"
		in := mustReadElection(t, text, format.Options{})
		want := []knapsack.Item{{Value: 50, Weight: 1}, {Value: counted, Weight: 2}}
		if !slices.Equal(in.Problem.Items, want) || !strings.Contains(in.Notes[0], "where it is empty") {
			t.Errorf("%s gave %v, %q", column, in.Problem.Items, in.Notes)
		}
	}
}

func TestPabulibEligibility(t *testing.T) {
	const withdrawn = "META\nbudget;9\nPROJECTS\ncost;votes\n1;1\n999999999;5\n"
	for _, c := range []struct {
		text string
		opts format.Options
		want []int
	}{
		{text: "META\nbudget;9\nMin_Project_Score_Threshold; 10\nPROJECTS\ncost;votes;score\n1;20;9.5\n1;2;10\n1;2;11\n", want: []int{0}},
		{text: "META\nbudget;9\nmin_project_score_threshold;\nPROJECTS\ncost;votes\n1;0\n"},
		{text: ballots("min_project_score_threshold;2", "vote\na,b\nb"), want: []int{0, 2}},
		{
			text: "META\nbudget;9\nvote_type;cumulative\nmin_project_score_threshold;3\n" +
				"PROJECTS\nproject_id;cost;votes\na;1;1\nb;1;2\nVOTES\nvote;points\na,b;3,1\nb;1\n",
			want: []int{1},
		},
		{text: withdrawn},
		{text: withdrawn, opts: format.Options{Capacity: "1e9"}, want: []int{1}},
		{text: withdrawn, opts: format.Options{Goal: knapsack.Cover}, want: []int{1}},
	} {
		in := mustReadElection(t, c.text, c.opts)
		if !slices.Equal(in.Problem.Excluded, c.want) || (len(in.Notes) == 2) != (c.want != nil) {
			t.Errorf("%q excluded %v with the notes %q, want %v", c.text, in.Problem.Excluded, in.Notes, c.want)
		}
	}
}

func TestPabulibNotesWhatItIgnores(t *testing.T) {
	for meta, want := range map[string]string{
		"rule;greedy\nmax_length;1\nmax_sum_cost;3\ncategories;x,y": "",
		"rule;greedy-threshold\nmin_project_score_threshold;1":      "",
		"min_project_cost;1\nmax_project_cost;3":                    "",
		"comment;\"see\nthe budget; it is 5\"":                      "",
		"min_project_cost;2":                                        "min_project_cost, which a project is under",
		"max_project_cost;2":                                        "max_project_cost, which a project is over",
		"budget_per_ward;4,5\nbudget_per_district;9":                `the sub-budgets in "budget_per_district" and "budget_per_ward"`,
		"max_sum_cost_per_category;4,5\nleftover_budget;Kept":       `the sub-budgets in "max_sum_cost_per_category"; leftover_budget`,
		"rule: equalshares":                                         `the rule "equalshares"`,
		"rule;greedy-exclusive":                                     `the rule "greedy-exclusive", since no field says which projects conflict`,
		"rule;greedy-threshold":                                     `the rule "greedy-threshold", since the file has no min_project_score_threshold`,
	} {
		in := mustReadElection(t, ballots(meta, "vote\na,b,c"), format.Options{})
		if got := strings.TrimPrefix(strings.Join(in.Notes[1:], "\n"), "the choice ignores "); got != want {
			t.Errorf("%q gave the note %q, want %q", meta, got, want)
		}
	}
}

func TestPabulibFaults(t *testing.T) {
	for text, want := range map[string]string{
		ballots("budget;8", ""):                              `line 3: budget is "8" here but "9" on line 2`,
		ballots("min_project_score_threshold;5%", "vote\na"): `line 3: the min_project_score_threshold "5%" is not a number`,
		ballots("", ""):                                      "unless there is a section VOTES to count",
		ballots("", "voter_id\n1"):                           `line 10: the section VOTES needs the column "vote"`,
		ballots("", "vote\na,d"):                             `line 11: the vote is for the project "d", which is not under PROJECTS`,
		"META\nbudget;9\nPROJECTS\nname;cost;votes;category\nRoute;66;5;2;\n": "line 5: expected 4 cells but found 5",
		ballots("", "voter_id;vote\n1;a;b"):                                   "line 11: expected 2 cells but found 3",
		ballots("", "vote;points\na,b;1"):                                     "line 11: the vote lists 2 projects but has points for 1",
		ballots("", "vote;points\na;x"):                                       `line 11: the number of points "x" is not a number`,
		ballots("", "vote;weight\na;-1"):                                      "line 11: the voter's weight -1 is negative",
		ballots("num_votes;2", "vote\na"):                                     "has 1 votes but promises 2",
		ballots("vote_type;quadratic", "vote\na"):                             `line 3: the vote_type "quadratic" is not`,
		ballots("vote_type;cumulative", "vote\na"):                            `needs the column "points"`,
		ballots("vote_type;ordinal\nscoring_fn;Dowdall", "vote\na"):           `line 4: the scoring_fn "Dowdall" is not Borda`,
		"META\nbudget;9\nPROJECTS\nproject_id;cost\na;1\na;2\nVOTES\nvote\na": `line 6: the project_id "a" is also on line 5`,
		"META\nbudget;9\nPROJECTS\nname;cost;votes\na;1;2;3\n":                "line 5: expected 3 cells but found 4",
	} {
		_, err := readElection(t, strings.NewReader(text), format.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestPabulibNeverCountsPartOfTheVotes(t *testing.T) {
	broken := errors.New("broken disk")
	r := io.MultiReader(strings.NewReader(ballots("", "vote\na\nb\n")), iotest.ErrReader(broken))
	if _, err := readElection(t, r, format.Options{}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
