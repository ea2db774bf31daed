package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tscript/tscript/stdlib/atomicfile"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// A write that fails halfway leaves the old file as it was.
func ExampleWrite() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "result.txt")
	check(os.WriteFile(path, []byte("old"), 0o600))

	err = atomicfile.Write(path, func(w io.Writer) error {
		fmt.Fprint(w, "half of the new")
		return errors.New("the solver gave up")
	})
	text, _ := os.ReadFile(path)
	fmt.Println(err != nil, string(text))
	// Output: true old
}
