package table

import (
	"bufio"
	"bytes"
	"io"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

const (
	// maxUnpacked limits the size of a workbook, packed or not.
	maxUnpacked = 1 << 30
	// maxLines allows for the rows above the header.
	maxLines = knapsack.MaxItems + headerRows
)

var errTooLong = &knapsack.LimitError{Limit: knapsack.LimitItems}

// A lineCounter is a writer that fails once it has seen too many lines.
type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	if *c += lineCounter(bytes.Count(p, []byte("\n"))); *c > maxLines {
		return 0, errTooLong
	}
	return len(p), nil
}

// refuseLong counts the lines of a large table on disk before any memory is spent on it.
func refuseLong(r io.Reader, file string, opts Options) error {
	disk, ok := r.(interface {
		io.Seeker
		io.ReaderAt
	})
	if !ok {
		return nil
	}
	start, err := disk.Seek(0, io.SeekCurrent)
	const shortestRow = len("1\n")
	if _, readErr := disk.ReadAt(make([]byte, 1), start+int64(shortestRow*maxLines)); err != nil || readErr != nil {
		return nil //nolint:nilerr // it is short, or no file; reading it will tell more
	}
	rest := func() io.Reader { return io.NewSectionReader(disk, start, 1<<62) }
	if kind, _ := classify(bufio.NewReaderSize(rest(), sniffed), file, opts); kind != CSV && kind != TSV && kind != JSONL {
		return nil
	}
	if _, err := io.Copy(new(lineCounter), rest()); err != nil {
		return &format.Error{File: file, Err: err}
	}
	return nil
}

// readAll reads a text or a workbook, and gives up as soon as it is past the limit.
func readAll(r io.Reader, text bool) ([]byte, error) {
	if text {
		return io.ReadAll(io.TeeReader(r, new(lineCounter)))
	}
	data, err := io.ReadAll(io.LimitReader(r, maxUnpacked+1))
	if len(data) > maxUnpacked {
		err = errTooLarge
	}
	return data, err
}
