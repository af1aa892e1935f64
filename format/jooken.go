package format

func readJooken(src *source) {
	if src.next() {
		src.emit(jookenInstance(src))
	}
}

func jookenInstance(src *source) (*Instance, error) {
	start := src.number
	n, err := src.itemCount(src.text)
	if err != nil {
		return nil, err
	}
	items, err := src.itemLines(n, 3, "id value weight")
	if err != nil {
		return nil, err
	}
	capacity, err := src.capacityLine()
	if err != nil {
		return nil, err
	}
	if src.next() {
		return nil, src.errorf("found %s after the capacity, which ends the instance", quote(src.text))
	}
	return src.instance(src.baseName(), start, items, capacity)
}
