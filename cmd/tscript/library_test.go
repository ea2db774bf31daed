package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestModulesOfBundledStudies(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.MkdirAll("lib/s", 0o777), os.WriteFile("lib/s/read.tengo", []byte("on disk"), 0o600)); err != nil {
		t.Fatal(err)
	}
	h := &host{library: library{files: fstest.MapFS{
		"lib/s/read.tengo":  {Data: []byte("embedded read")},
		"lib/s/words.tengo": {Data: []byte("embedded words")},
	}}}
	h.flags.limits.Source = 100
	study, _, err := h.load("dimension")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, name, want string }{
		{study, "./lib/s/read", "embedded read"},
		{"lib/s/read.tengo", "./words", "embedded words"},
		{"copy.tengo", "./lib/s/read", "on disk"},
		{filepath.Join("lib", "s", "read.tengo"), "./words", "embedded words"},
		{filepath.Join("elsewhere", "copy.tengo"), "./lib/s/read", "embedded read"},
	} {
		if _, got, err := h.importScript(c.from, c.name); string(got) != c.want {
			t.Errorf("%s imports %s as %q, %v; want %q", c.from, c.name, got, err, c.want)
		}
	}
	if _, _, err := h.importScript("copy.tengo", "./lib/s/absent"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an absent module gives %v", err)
	}
}
