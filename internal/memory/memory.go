// Package memory hands out the working memory of a search, within a limit.
//
// Large blocks come straight from the operating system and go straight back.
// On the garbage-collected heap they would stay resident long after their
// last use, and no limit could be kept.
package memory

import (
	"math/bits"
	"unsafe"
)

const (
	// allowance is granted whatever the limit, so that a search can always start.
	allowance = 1 << 20
	// largeBlock is the size from which a block is worth a system call.
	largeBlock = 256 << 10
	// maxIdleSmall limits the small blocks kept for reuse, and with it what a
	// Pool holds between searches.
	maxIdleSmall = 16 << 20
	// Block sizes go up in four steps to a doubling, from 1 KiB.
	classBits, smallestBits = 2, 10
)

// A Pool keeps blocks for reuse. The zero Pool needs a call of Begin.
// Whether a request is granted depends only on the blocks in use, never on
// those kept, so a search behaves the same in a new Pool and a used one.
type Pool struct {
	limit     int64 // 0 until the default is needed
	used      int64
	idleLarge int64
	idleSmall int64
	idle      [][][]uint64 // by class
}

// Begin sets the limit in bytes; 0 is half the machine's memory.
func (p *Pool) Begin(limit int64) { p.limit = limit }

// End gives the large blocks back. None may be in use.
func (p *Pool) End() { p.releaseLarge(0) }

// Used returns the bytes in use.
func (p *Pool) Used() int64 { return p.used }

// Fits reports whether this many more bytes are within the limit.
func (p *Pool) Fits(bytes int64) bool {
	return p.used+bytes <= allowance || p.used+bytes <= p.Limit()
}

// Limit returns the limit in bytes.
func (p *Pool) Limit() int64 {
	if p.limit == 0 {
		p.limit = DefaultLimit()
	}
	return p.limit
}

// classOf returns the smallest class that holds the bytes, and its size.
func classOf(bytes int) (class, size int) {
	last := max(bytes, 1<<smallestBits+1) - 1
	shift := bits.Len(uint(last)) - 1 - classBits
	steps := last >> shift
	return (shift+classBits-smallestBits)<<classBits + steps - 1<<classBits, (steps + 1) << shift
}

// Get returns an empty slice with room for n elements, or nil if that would
// pass the limit. T must hold no pointers. The memory is not cleared.
func Get[T any](p *Pool, n int) []T {
	element := int(unsafe.Sizeof(*new(T)))
	class, size := classOf(n * element)
	if !p.Fits(int64(size)) {
		return nil
	}
	block := p.take(class, size)
	if block == nil {
		return nil
	}
	p.used += int64(size)
	return unsafe.Slice((*T)(unsafe.Pointer(&block[0])), size/element)[:0]
}

// Put takes back a slice from Get, with its start and capacity unchanged, or nil.
func Put[T any](p *Pool, s []T) {
	if s == nil {
		return
	}
	class, size := classOf(cap(s) * int(unsafe.Sizeof(*new(T))))
	p.used -= int64(size)
	switch {
	case size >= largeBlock:
		p.idleLarge += int64(size)
	case p.idleSmall < maxIdleSmall:
		p.idleSmall += int64(size)
	default:
		return
	}
	for len(p.idle) <= class {
		p.idle = append(p.idle, nil)
	}
	p.idle[class] = append(p.idle[class], unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(s))), size/8))
}

// Reserve empties *s and makes it hold n elements. It reports false, leaving
// nil, if that would pass the limit.
func Reserve[T any](p *Pool, s *[]T, n int) bool {
	if *s == nil || cap(*s) < n {
		Put(p, *s)
		// Room to grow saves getting a larger block at the next call. Pages
		// that are never touched cost nothing.
		if *s = Get[T](p, 2*n); *s == nil {
			*s = Get[T](p, n)
		}
	}
	*s = (*s)[:0]
	return *s != nil
}

// Release puts *s back and sets it to nil.
func Release[T any](p *Pool, s *[]T) {
	Put(p, *s)
	*s = nil
}

func (p *Pool) take(class, size int) []uint64 {
	if class < len(p.idle) && len(p.idle[class]) > 0 {
		return p.pop(class)
	}
	if size < largeBlock {
		return make([]uint64, size/8)
	}
	// Idle blocks are resident too, and there is no use in many of them.
	const idleFloor = 64 << 20
	p.releaseLarge(min(p.Limit()-p.used-int64(size), max(p.used, idleFloor)))
	return allocate(size)
}

func (p *Pool) pop(class int) []uint64 {
	last := len(p.idle[class]) - 1
	block := p.idle[class][last]
	p.idle[class][last], p.idle[class] = nil, p.idle[class][:last]
	if size := int64(8 * len(block)); size >= largeBlock {
		p.idleLarge -= size
	} else {
		p.idleSmall -= size
	}
	return block
}

// releaseLarge frees idle large blocks, smallest first, until at most keep bytes are left.
func (p *Pool) releaseLarge(keep int64) {
	for class, _ := classOf(largeBlock); p.idleLarge > max(keep, 0); {
		if len(p.idle[class]) == 0 {
			class++
		} else {
			free(p.pop(class))
		}
	}
}
