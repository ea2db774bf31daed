package lazy

import (
	"io"
	"testing"
)

func TestValuesStartsAgainAfterAPanic(t *testing.T) {
	calls := 0
	get := Values(func() (int, error) {
		if calls++; calls == 1 {
			panic("interrupted")
		}
		return calls, io.EOF
	})
	func() {
		defer func() { _ = recover() }()
		_, _ = get()
	}()
	for range 2 {
		if v, err := get(); v != 2 || err == nil {
			t.Errorf("got %d and %v, want the second call's results", v, err)
		}
	}
}
