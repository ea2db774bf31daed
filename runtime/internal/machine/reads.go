package machine

import (
	"context"
	"os"

	"github.com/d5/tengo/v2"
)

// Announcing makes the functions of the module os that read a file call announce
// first. It changes nothing in another module, or if announce is nil.
func (r *Record) Announcing(announce func(ctx context.Context, path string) error) *Record {
	if r.Module != "os" || announce == nil {
		return r
	}
	for i, name := range r.Names {
		if name != "read_file" && name != "open" && name != "open_file" {
			continue
		}
		read := r.Values[i].(*Builtin)
		r.Values[i] = NewBuiltin(read.name, 0, -1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
			if path, ok := pathRead(args); ok {
				if err := announce(t.Ctx, path); err != nil {
					return nil, err
				}
			}
			return read.run(t, args)
		})
	}
	return r
}

// pathRead returns the first argument, unless the flags after it hide the file's content.
func pathRead(args []tengo.Object) (string, bool) {
	if len(args) == 0 {
		return "", false
	}
	if len(args) > 1 {
		flags, _ := tengo.ToInt(args[1])
		if flags&(os.O_WRONLY|os.O_TRUNC) != 0 {
			return "", false
		}
	}
	return tengo.ToString(args[0])
}
