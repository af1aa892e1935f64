package answer

import (
	"reflect"
	"strings"
	"testing"
)

func TestReadRules(t *testing.T) {
	const text = "\ufeff# Limits\r\n#1 is the budget\r\nCost <= 5 # a year\r\n\r\n#3 needs Plot #2\r\"A # B\" needs C# #\n5\" pipe needs B # or not"
	want := []RuleText{{"Cost <= 5", "r:3"}, {"#3 needs Plot #2", "r:5"}, {`"A # B" needs C#`, "r:6"}, {`5" pipe needs B`, "r:7"}}
	if got, err := ReadRules(strings.NewReader(text), "r"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
	if got, err := ReadRules(strings.NewReader("Co\xfbt <= 5 \x80"), "r"); err != nil || got[0].Text != "Coût <= 5 €" {
		t.Errorf("a Windows code page gave %q, %v", got, err)
	}
}
