package table

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/knapsack/knapsack/format/table/internal/sheet"
	"github.com/knapsack/knapsack/internal/charset"
)

// textLayout finds the separator of a text, and the layout under it.
func textLayout(data []byte, opts Options) (layout, error) {
	key := textKey{opts.Encoding, opts.separator()}
	cut, _ := opts.memo.texts.get(key, func() ([]grid, error) { return textGrids(data, opts), nil })
	var grids []*grid
	for _, g := range cut {
		g.notes = slices.Clone(g.notes)
		grids = append(grids, &g) // a copy, since weighing changes it
	}
	if len(grids) > 1 {
		if err := weighSeparators(grids, opts); err != nil {
			return layout{}, err
		}
	}
	if found := findLayouts(grids, opts); found != nil {
		return found[0], nil
	}
	return layout{}, whyNoTextLayout(grids, opts)
}

// textGrids returns a text's grid under each separator that it may have.
func textGrids(data []byte, opts Options) (grids []grid) {
	text, encoding, guessed := charset.Decode(data, opts.Encoding)
	common := grid{encoding: encoding, crlf: strings.Contains(text, "\r\n"), isHeld: opts.memo.texts != nil}
	if guessed != "" {
		common.notes = notes{guessed}
	}
	text = withUnixLineEnds(text)
	for _, separator := range separatorsOf(text, opts) {
		g := common
		g.separator = separator
		g.topErr = refuseWide(text, separator)
		if g.topErr == nil {
			g.rows = dialectOf(text, separator).rows(text)
			if g.isHeld {
				g.rows = holding(g.rows)
			}
			g.readTop()
		}
		grids = append(grids, g)
	}
	return grids
}

// withUnixLineEnds mends the Ctrl-Z with which DOS ends a file, and the lone CR
// with which old Macs end a line.
func withUnixLineEnds(text string) string {
	text = strings.TrimSuffix(text, "\x1a")
	if strings.Count(text, "\r") > strings.Count(text, "\r\n") {
		return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text
}

// separatorsOf returns the separators to try. If there are several, the tab is the first.
func separatorsOf(text string, opts Options) []rune {
	if asked := opts.separator(); asked != 0 {
		return []rune{asked}
	}
	if hint, ok := strings.CutPrefix(text, "sep="); ok {
		r, _ := utf8.DecodeRuneInString(hint)
		if r != utf8.RuneError && !strings.ContainsRune("\"\r\n\x00", r) {
			return []rune{r}
		}
	}
	return []rune{'\t', ';', ',', '|', ' '}
}

// weighSeparators marks the less likely grids as doubtful. The hard case is a
// text whose lines could each be one number, as "12,50" and "1 200" could, or two cells.
func weighSeparators(grids []*grid, opts Options) error {
	header, numbers := asList(grids[0].top)
	if numbers == nil {
		// The first separator that cuts most lines is the likely one.
		likely := slices.IndexFunc(grids, cutsLines)
		for i, g := range grids {
			g.isDoubtful = likely >= 0 && i != likely && (g.separator == ' ' || !cutsLines(g))
		}
		return nil
	}
	for _, g := range grids[1:] {
		hasMark := func(number string) bool { return strings.ContainsRune(number, g.separator) }
		lacksMark := func(number string) bool { return !hasMark(number) }
		if !slices.ContainsFunc(numbers, hasMark) {
			g.isDoubtful = true
			continue
		}
		separates, err := marksSeparate(g.separator, header, numbers, opts)
		if err != nil {
			return err
		}
		if header == "" && slices.ContainsFunc(numbers[1:], lacksMark) {
			separates = false
		}
		g.isDoubtful = !separates
		for _, other := range grids {
			if separates && other != g {
				other.isDoubtful = true
			}
		}
		if header == "" && g.separator == ',' && opts.Decimal == "" && opts.Value == "" {
			g.notes.addf("the commas were read as separators; if they are decimal marks, say so with --decimal comma")
			grids[0].notes.addf("the commas were read as decimal marks; if they separate columns, say so with --separator ,")
		}
	}
	return nil
}

// cutsLines reports whether most rows have several cells, and are not prose cut into words.
func cutsLines(g *grid) bool {
	return usualWidth(g.top) > 1 && (g.separator != ' ' || hasNumbersThroughout(g.top))
}

// asList returns the lines that are one number each and the line above them, or
// nothing if most lines are not.
func asList(lines []sheet.Row) (header string, numbers []string) {
	others := 0
	for _, line := range lines {
		switch {
		case len(line.Cells) == 0:
		case len(line.Cells) == 1 && isNumber(line.Cells[0]):
			numbers = append(numbers, line.Text(0))
		case numbers == nil:
			header = line.Text(0)
		default:
			others++
		}
	}
	if others >= len(numbers) {
		return "", nil
	}
	return header, numbers
}

// marksSeparate reports whether the commas, or the spaces, in a list of numbers stand between cells.
func marksSeparate(mark rune, header string, numbers []string, opts Options) (bool, error) {
	switch {
	case header != "":
		return mark == ',' && namesTwoColumns(header), nil
	case mark == ',' && opts.Decimal != "":
		return false, nil
	case !opts.asksForMatch() || opts.Value != "" || opts.Weight != "" && opts.Weight != "1":
		return true, nil
	}
	const centDigits = 2
	for _, number := range numbers {
		_, after, _ := strings.Cut(number, ",")
		if mark != ',' || after == "" || strings.Trim(after, "0123456789") != "" {
			return false, nil
		}
	}
	if slices.ContainsFunc(numbers, func(number string) bool { return len(number)-strings.Index(number, ",") > centDigits+1 }) {
		return false, errors.New("there is no header, and each line could be one number or two; say which with --decimal, or with --separator , and --weight")
	}
	return false, nil
}

// namesTwoColumns tells "Invoice,Amount" from one header that has a comma, as "Amount, EUR" has.
func namesTwoColumns(header string) bool {
	first, second, found := strings.Cut(header, ",")
	if !found {
		return false
	}
	if words := wordsOf(second); len(words) == 1 && isUnit(words[0]) {
		m := titleOf(first).meaning
		return m == meansName || m == meansID
	}
	return !strings.HasPrefix(second, " ") || titleOf(first).meaning != meansNothing && titleOf(second).meaning != meansNothing
}

// whyNoTextLayout returns the fault under the likeliest separator.
func whyNoTextLayout(grids []*grid, opts Options) error {
	failure, widest := errNoTable, 1
	for _, g := range grids {
		if errors.Is(g.topErr, errTooWide) {
			return g.topErr
		}
		width := usualWidth(g.top)
		if width > widest && (g.separator != ' ' || len(grids) == 1 || widest == 1 && hasNumbersThroughout(g.top)) {
			failure, widest = whyNoLayout(g, opts), width
		} else if g.topErr != nil && g.separator == ',' && widest == 1 {
			failure = g.topErr
		}
	}
	return failure
}

// hasNumbersThroughout tells columns of numbers from prose, which spaces also cut into cells.
func hasNumbersThroughout(rows []sheet.Row) bool {
	return !slices.ContainsFunc(rows[1:], func(r sheet.Row) bool { return len(r.Cells) > 0 && !slices.ContainsFunc(r.Cells, isNumber) }) && len(rows) > 1
}
