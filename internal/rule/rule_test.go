package rule

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

var parsed = map[string]Rule{
	"Cost Year 2 <= 420":                  {Amount: "Cost Year 2", Sign: AtMost, Limit: "420"},
	"count==6":                            {Amount: "count", Sign: Exactly, Limit: "6"},
	" Pay\u00a0≥ 1 200,50 € ":             {Amount: "Pay", Sign: AtLeast, Limit: "1 200,50 €"},
	`"count" ≤ "-3"`:                      {Amount: "count", IsQuoted: true, Sign: AtMost, Limit: "-3"},
	`“Cost per day” PER "Age >= 18" <= 2`: {Amount: "Cost per day", IsQuoted: true, Per: "Age >= 18", Sign: AtMost, Limit: "2"},
	`count where Kind IS Special needs OR "A or B" or "" per Team = 1`: {
		Amount: "count", Per: "Team", Where: "Kind", Labels: []string{"Special needs", "A or B", ""}, Sign: Exactly, Limit: "1",
	},
	"count <= 3 per Club where Pos is GK": {Amount: "count", Per: "Club", Where: "Pos", Labels: []string{"GK"}, Sign: AtMost, Limit: "3"},
	`"Cost <= 100,000"`:                   {Amount: "Cost", Sign: AtMost, Limit: "100,000"},
	"count where A is NOT x y or z = 0": {
		Amount: "count", Where: "A", Labels: []string{"NOT x y", "z"}, MayNegate: true, AfterNot: "x y", Sign: Exactly, Limit: "0",
	},
	`count where A is "not x" = 0`:         {Amount: "count", Where: "A", Labels: []string{"not x"}, Sign: Exactly, Limit: "0"},
	`5" pipe NEEDS "what ""it"" needs"`:    {Kind: Needs, Item: `5" pipe`, Other: `what "it" needs`},
	"Now or never conflicts  with Per #2!": {Kind: Conflicts, Item: "Now or never", Other: "Per #2!"},
}

var refused = map[string]string{
	" ":                                   "empty",
	"Cost 5":                              "none of <=",
	"A conflicts B":                       "none of <=",
	"Cost < 5":                            "write <=",
	"Cost > 5":                            "write >=",
	"Cost != 5":                           `"!=" is no sign`,
	"Cost <> 5":                           `"<>" is no sign`,
	"1 <= count <= 5":                     "more than one sign",
	"count where Team = Red <= 5":         "more than one sign",
	"Cost <=":                             "a number must follow",
	"per Team <= 5":                       "must begin with",
	"count per <= 5":                      "a column must follow",
	"count per A per B <= 5":              "per twice",
	"count per A <= 5 per B":              "per twice",
	"count <= per A":                      "a number must follow",
	"count where Team <= 5":               "where COLUMN is LABEL",
	"count where A is x or <= 5":          "a label must follow or",
	"count where A is x and B is y <= 5":  "one column",
	"count where A is x where B is y = 5": "where twice",
	`"Cost <= 5`:                          "not closed",
	"A needs":                             "each side",
	"A needs B needs C":                   "more than one",
}

func TestParse(t *testing.T) {
	for text, want := range parsed {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v, %v, want %+v", text, got, err, want)
		}
	}
	for text, want := range refused {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// FuzzParse wants a rule that is whole, and any name to come back from quoting, in every place.
func FuzzParse(f *testing.F) {
	for text := range parsed {
		f.Add(text)
	}
	for text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := Parse(text)
		isTotal := r.Kind == Total && r.Amount != "" && r.Sign != "" && r.Limit != "" && (r.Where == "") == (r.Labels == nil)
		isPair := r.Kind != Total && r.Item != "" && r.Other != ""
		if err == nil && !isTotal && !isPair {
			t.Fatalf("%q gave %+v", text, r)
		}
		if text == "" || !utf8.ValidString(text) {
			return
		}
		for _, layout := range []string{"@ per @ where @ is @ or @ <= 1", "@ needs @", "@ conflicts with @"} {
			spelt := strings.ReplaceAll(layout, "@", Quote(text))
			r, err := Parse(spelt)
			names := []string{r.Item, r.Other}
			if r.Kind == Total {
				names = append([]string{r.Amount, r.Per, r.Where}, r.Labels...)
			}
			for _, name := range names {
				if err != nil || name != text || r.MayNegate {
					t.Fatalf("%q gave %+v, %v", spelt, r, err)
				}
			}
		}
	})
}
