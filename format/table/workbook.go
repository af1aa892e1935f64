package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

// compoundFile begins an old .xls, and a workbook with a password.
var compoundFile = []byte("\xD0\xCF\x11\xE0")

var errTooLarge = errors.New("the workbook is larger unpacked than the limit of 1 GiB")

// withWorkbook opens a workbook for the time of a call.
func withWorkbook(data []byte, use func(*excelize.File) error) (err error) {
	if bytes.HasPrefix(data, compoundFile) {
		return errors.New("this is an old .xls file or has a password; save it as .xlsx without one")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or incomplete: %w", err)
	}
	// archive/zip refuses to unpack more than these sizes say.
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, maxUnpacked+1); unpacked > maxUnpacked {
			return errTooLarge
		}
	}
	defer func() {
		if r := recover(); r != nil { // excelize trusts the indices in a file
			err = fmt.Errorf("the workbook is damaged: %v", r)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return fmt.Errorf("this is no .xlsx workbook, or it is damaged: %w", err)
	}
	defer book.Close()
	return use(book)
}

// openWorkbook reads the sheet that was asked for, or else the only visible one with a table.
func openWorkbook(data []byte, opts Options) (o *origin, err error) {
	err = withWorkbook(data, func(book *excelize.File) error {
		sheets, err := chooseSheets(book, opts.Sheet)
		var found []string
		for _, sheet := range sheets {
			candidate := &origin{encoding: unicode.UTF8BOM, separator: ',', crlf: true, workbook: data, sheet: sheet}
			rows, sheetErr := readSheet(book, sheet)
			if candidate.rows = rowsOf(rows); sheetErr == nil {
				top, _ := candidate.top()
				if candidate.layout, sheetErr = findLayout(top, opts); sheetErr == nil {
					if err := candidate.refuseTimes(book, top); err != nil {
						return err
					}
				}
			}
			if sheetErr == nil {
				o, found = candidate, append(found, sheet)
			} else if err == nil || errors.Is(err, errNoTable) {
				err = fmt.Errorf("sheet %q: %w", sheet, sheetErr)
			}
		}
		switch {
		case len(found) > 1:
			return fmt.Errorf("the sheets %q each hold a table; choose one with --sheet", found)
		case o == nil:
			return cmp.Or(err, errors.New("this is no .xlsx workbook, or it has no visible sheet"))
		case book.SheetCount > 1:
			o.notes = append(o.notes, fmt.Sprintf("read the sheet %q", o.sheet))
		}
		return nil
	})
	return o, err
}

// refuseTimes looks for amounts that the top of the sheet shows as dates or
// times. Those are stored as days, which nobody means by them.
func (o *origin) refuseTimes(book *excelize.File, top []row) error {
	shownAsTime := regexp.MustCompile(`\d:\d\d|\d[-/]\w+[-/]\d|^\d\d?\.\d\d?\.\d\d(\d\d)?$|\d-\pL{3}|\pL{3}-\d\d$`)
	for _, r := range top[o.skipped:] {
		for _, index := range [2]int{o.value, o.weight} {
			if index >= len(r.stored) || !r.stored[index] {
				continue
			}
			if shown, _ := book.GetCellValue(o.sheet, cellName(index, r.number)); shownAsTime.MatchString(shown) && parseCell(shown).styles == 0 {
				c := column{title: o.describe(index)}
				return c.fault(r.number, "%.40q is a date or a time; write it as a number, such as hours", shown)
			}
		}
	}
	return nil
}

func chooseSheets(book *excelize.File, wanted string) (sheets []string, err error) {
	all := book.GetSheetList()
	for _, sheet := range all {
		if strings.EqualFold(sheet, wanted) {
			return []string{sheet}, nil
		}
		if visible, _ := book.GetSheetVisible(sheet); visible {
			sheets = append(sheets, sheet)
		}
	}
	if number, _ := strconv.Atoi(wanted); number >= 1 && number <= len(all) {
		return all[number-1 : number], nil
	}
	if wanted != "" {
		return nil, fmt.Errorf("there is no sheet %q; the sheets are %q", wanted, all)
	}
	return sheets, nil
}

// readSheet returns the stored values, for formulas the results last computed.
func readSheet(book *excelize.File, sheet string) (rows []row, err error) {
	// This parses the sheet strictly. GetRows alone takes damage for the end of it.
	if _, err := book.GetCellType(sheet, "A1"); err != nil {
		return nil, err
	}
	grid, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	for y, cells := range grid {
		if len(cells) == 0 {
			continue
		}
		r := row{number: y + 1, cells: cells, stored: make([]bool, len(cells))}
		for x, cell := range cells {
			number, notNumber := strconv.ParseFloat(cell, 64)
			if notNumber != nil {
				continue
			}
			switch kind, err := book.GetCellType(sheet, cellName(x, r.number)); {
			case err != nil:
				return nil, err
			case kind == excelize.CellTypeBool:
				cells[x] = strings.ToUpper(strconv.FormatBool(number != 0))
			case kind == excelize.CellTypeNumber || kind == excelize.CellTypeUnset:
				cells[x], r.stored[x] = asExcelShows(number), true
			}
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// asExcelShows rounds to 15 significant digits, which hides the error of binary
// fractions: a cell that shows 0.3 may store 0.30000000000000004.
func asExcelShows(number float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'e', 14, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// cellName returns a name such as B7 for a column from 0 and a row from 1.
func cellName(column, row int) string { return columnLetters(column) + strconv.Itoa(row) }

func columnLetters(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnLetters(column/26-1) + columnLetters(column%26)
}

func rowsOf(rows []row) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		for _, r := range rows {
			if !yield(r, nil) {
				return
			}
		}
	}
}
