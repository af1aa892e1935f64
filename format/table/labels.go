package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// labels are what the items have in a column that sorts them into groups. A
// label's position is its place among them, in the order in which they first occur.
type labels struct {
	spellings []string       // the first of each
	positions map[string]int // by key
	ofItem    []int          // positions
}

// labelsIn returns the labels of a column, the empty one included.
func (r *ruleReader) labelsIn(column int) *labels {
	if known := r.labelled[column]; known != nil {
		return known
	}
	known := &labels{positions: map[string]int{}, ofItem: make([]int, len(r.rows))}
	byText := map[string]int{} // spares most cells the making of a key
	for item, row := range r.rows {
		text := row.Text(column)
		position, isSeen := byText[text]
		if !isSeen {
			position = known.add(text)
			byText[text] = position
		}
		known.ofItem[item] = position
	}
	r.labelled[column] = known
	return known
}

// add returns the position of a label, which may be new.
func (l *labels) add(label string) int {
	key := keyOf(label)
	if _, isKnown := l.positions[key]; !isKnown {
		l.positions[key] = len(l.spellings)
		l.spellings = append(l.spellings, label)
	}
	return l.positions[key]
}

func (l *labels) has(label string) bool {
	_, isKnown := l.positions[keyOf(label)]
	return isKnown
}

func (l *labels) isEmpty(position int) bool {
	empty, hasEmpty := l.positions[""]
	return hasEmpty && position == empty
}

// count leaves out the empty label.
func (l *labels) count() int {
	if l.has("") {
		return len(l.spellings) - 1
	}
	return len(l.spellings)
}

// doubtLabels notes labels that a rule keeps apart, although a person might not. Under "where",
// isWanted marks those that it names, by position. Under "per" it is nil.
func (r *ruleReader) doubtLabels(column int, isWanted []bool) {
	known := r.labelsIn(column)
	areApart := func(a, b int) bool { return isWanted == nil || isWanted[a] != isWanted[b] }
	if a, b, isFound := known.findAlike(areApart); isFound {
		r.notes.addOncef("column %s has both %.40q and %.40q, which count as different labels", r.describe(column), a, b)
	}
	missesList := func(list, part int) bool { return isWanted == nil || isWanted[part] && !isWanted[list] }
	if list, part, isFound := known.findList(missesList); isFound {
		r.notes.addOncef("a cell of column %s is one label, so %.40q does not count as %.40q; a rule with where can name both", r.describe(column), list, part)
	}
}

// findAlike returns the first two labels that differ only in accents or punctuation, of those that matter.
func (l *labels) findAlike(matter func(a, b int) bool) (a, b string, isFound bool) {
	firsts := map[string]int{}
	for position, label := range l.spellings {
		key := looseKeyOf(label)
		first, isSeen := firsts[key]
		switch {
		case !isSeen:
			firsts[key] = position
		case matter(first, position):
			return l.spellings[first], label, true
		}
	}
	return "", "", false
}

// looseKeyOf is like keyOf without accents, and without the marks and spaces that follow a letter.
// Those after a digit tell 1.5 from 15, and a dash at the end tells the grade A- from A.
func looseKeyOf(label string) string {
	key := norm.NFD.String(keyOf(label))
	var b strings.Builder
	isAfterLetter := false
	for i, r := range key {
		isJoint := strings.ContainsRune(" .,'_", r) || r == '-' && i < len(key)-1
		if unicode.Is(unicode.Mn, r) || isJoint && isAfterLetter {
			continue
		}
		b.WriteRune(r)
		isAfterLetter = unicode.IsLetter(r)
	}
	return b.String()
}

// findList returns the first label such as "MID/FWD" of which a part is a label too, of those that matter.
func (l *labels) findList(matter func(list, part int) bool) (list, part string, isFound bool) {
	for position, label := range l.spellings {
		parts := strings.FieldsFunc(label, func(r rune) bool { return strings.ContainsRune(",;/|", r) })
		at := slices.IndexFunc(parts, func(part string) bool {
			other, isKnown := l.positions[keyOf(part)]
			return isKnown && other != position && !l.isEmpty(other) && matter(position, other)
		})
		if at >= 0 {
			return label, strings.TrimSpace(parts[at]), true
		}
	}
	return "", "", false
}
