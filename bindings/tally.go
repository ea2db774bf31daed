package bindings

import (
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// tally is the memory that a call has gathered from a script's function. That is no
// value of the script until the call returns, so the runtime does not count it.
type tally struct{ bytes, allowed int64 }

func (t *tally) add(bytes int64) { t.bytes += bytes }

// check returns an error if the memory limit has no room for what has been gathered.
// It asks only after a growth of an eighth, since the answer may cost a garbage collection.
func (t *tally) check(c *runtime.Call) error {
	if t.bytes <= t.allowed {
		return nil
	}
	if err := c.Reserve(t.bytes); err != nil {
		return err
	}
	t.allowed = t.bytes + t.bytes/8
	return nil
}

func textBytes(cell table.Cell) int64 {
	if cell.Kind() != table.KindText {
		return 0
	}
	return int64(len(cell.Text()))
}
