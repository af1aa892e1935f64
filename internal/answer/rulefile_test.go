package answer

import (
	"reflect"
	"strings"
	"testing"
)

func TestReadRules(t *testing.T) {
	const text = "\ufeff# Limits\r\n#1 is the budget\r\nCost <= 5 # a year\r\n\r\n#3 needs Plot #2\r\"A # B\" needs C# #\n5\" pipe needs B # or not"
	want := []RuleText{{"Cost <= 5", "r:3"}, {"#3 needs Plot #2", "r:5"}, {`"A # B" needs C#`, "r:6"}, {`5" pipe needs B`, "r:7"}}
	if got, err := ReadRules(strings.NewReader(text), "r", ""); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestReadRulesInAnyEncoding(t *testing.T) {
	for _, c := range []struct{ saved, encoding, want string }{
		{"Co\xfbt <= 5 \x80", "", "Coût <= 5 €"},
		{"\xd6\xe5\xed\xe0 <= 5", "", "Цена <= 5"},
		{"\xff\xfeA\x00=\x001\x00", "", "A=1"},
		{"A\x00=\x001\x00", "", "A=1"},
		{"\xa3\xf3d\x9f <= 5", "windows-1250", "Łódź <= 5"},
		{"Łódź <= 5", "windows-1250", "Łódź <= 5"},
	} {
		if got, err := ReadRules(strings.NewReader(c.saved), "r", c.encoding); err != nil || len(got) != 1 || got[0].Text != c.want {
			t.Errorf("%q gave %q, %v, want %q", c.saved, got, err, c.want)
		}
	}
}
