// Package heap is the binary heap of the solvers (Williams 1964): calendars of
// events, servers by the time they fall free, the largest values seen so far.
//
// Keys are floats and compared in line. container/heap would cost an allocation
// for each item and several interface calls for each step.
package heap

// Item is a value under a key. With a T of struct{} it takes only the key's room.
type Item[T any] struct {
	Value T // first, since Go pads an empty last field
	Key   float64
}

// Min holds its item of least key at index 0. Any slice sorted by key is a heap,
// and it stays one when the same number is added to every key. Equal keys come
// out in no particular order, but in the same order on every run.
type Min[T any] []Item[T]

// Keys is a heap of bare numbers.
type Keys = Min[struct{}]

// Push adds an item.
func (h *Min[T]) Push(key float64, value T) {
	*h = append(*h, Item[T]{})
	items := *h
	i := len(items) - 1
	for i > 0 && key < items[(i-1)/2].Key {
		items[i] = items[(i-1)/2]
		i = (i - 1) / 2
	}
	items[i] = Item[T]{Key: key, Value: value}
}

// Pop removes and returns the item of least key. The heap must not be empty.
func (h *Min[T]) Pop() Item[T] {
	items := *h
	least, last := items[0], items[len(items)-1]
	*h = items[:len(items)-1]
	if len(items) > 1 {
		h.Replace(last.Key, last.Value)
	}
	return least
}

// Replace swaps the item of least key for another, at half the cost of Pop and Push.
func (h Min[T]) Replace(key float64, value T) {
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) {
			child += one(h[child+1].Key < h[child].Key)
		}
		if key <= h[child].Key {
			break
		}
		h[i] = h[child]
		i = child
	}
	h[i] = Item[T]{Key: key, Value: value}
}

// Shift adds delta to every key, as when the origin of time moves.
func (h Min[T]) Shift(delta float64) {
	for i := range h {
		h[i].Key += delta
	}
}

// one compiles without a branch. Which child is less cannot be predicted.
func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
