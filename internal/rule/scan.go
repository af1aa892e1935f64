package rule

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	signs = "<>=≤≥⩽⩾≦≧≠"
	// A word processor curls the quotes that people type.
	openingQuotes, closingQuotes = `"“„`, `"”“`
)

// A word is a run of text without space, or any text in double quotes.
type word struct {
	text     string
	isQuoted bool
}

func (w word) is(keyword string) bool { return !w.isQuoted && strings.EqualFold(w.text, keyword) }

type phrase []word

func (p phrase) String() string {
	texts := make([]string, len(p))
	for i, w := range p {
		texts[i] = w.text
	}
	return strings.Join(texts, " ")
}

// upTo cuts a phrase before the first of the keywords.
func (p phrase) upTo(keywords ...string) (before, rest phrase) {
	for i, w := range p {
		if slices.ContainsFunc(keywords, w.is) {
			return p[:i], p[i:]
		}
	}
	return p, nil
}

// scan returns the words before the first sign outside quotes, that sign, and the text after it.
func scan(text string) (words phrase, sign, rest string, err error) {
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		first, _ := utf8.DecodeRuneInString(text)
		var w word
		switch {
		case text == "":
			return words, "", "", nil
		case isSign(first) || strings.HasPrefix(text, "!="):
			rest = strings.TrimLeftFunc(strings.TrimPrefix(text, "!"), isSign)
			return words, text[:len(text)-len(rest)], rest, nil
		case strings.ContainsRune(openingQuotes, first):
			w, text, err = cutQuoted(text)
			if err != nil {
				return nil, "", "", err
			}
		default:
			w, text = cutBare(text)
		}
		words = append(words, w)
	}
}

func isSign(r rune) bool { return strings.ContainsRune(signs, r) }

// cutBare cuts off a word that is not in quotes. A quote within it, as in 5", is part of it.
func cutBare(text string) (w word, rest string) {
	for i, r := range text {
		if unicode.IsSpace(r) || isSign(r) || strings.HasPrefix(text[i:], "!=") {
			return word{text: text[:i]}, text[i:]
		}
	}
	return word{text: text}, ""
}

// cutQuoted cuts off the word that the text's first character opens. Within it, "" is a quote.
func cutQuoted(text string) (w word, rest string, err error) {
	opening, size := utf8.DecodeRuneInString(text)
	closing := closingQuotes
	if opening == '"' {
		closing = `"`
	}
	var inside strings.Builder
	for rest = text[size:]; ; {
		end := strings.IndexAny(rest, closing)
		if end < 0 {
			return word{}, "", errors.New("a double quote is not closed")
		}
		inside.WriteString(rest[:end])
		after, isDoubled := strings.CutPrefix(rest[end:], `""`)
		if !isDoubled {
			_, size = utf8.DecodeRuneInString(rest[end:])
			return word{inside.String(), true}, rest[end+size:], nil
		}
		inside.WriteByte('"')
		rest = after
	}
}
