package bindings_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/bindings/internal/testenv"
	"github.com/tscript/tscript/runtime"
)

var update = flag.Bool("update", false, "rewrite docs/reference from the declarations")

const regenerate = "go test ./bindings -run TestReference -update"

// TestReference keeps docs/reference equal to the declarations.
func TestReference(t *testing.T) {
	folder := filepath.Join(testenv.Root(t), "docs", "reference")
	pages := referencePages(allModules())
	for name, text := range pages {
		path := filepath.Join(folder, name)
		if *update {
			if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if have, _ := os.ReadFile(path); string(have) != text {
			t.Errorf("%s is out of date; run %s", name, regenerate)
		}
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if pages[entry.Name()] == "" {
			t.Errorf("%s documents no module", entry.Name())
		}
	}
}

func referencePages(modules []runtime.Module) map[string]string {
	index := "# Reference\n\nGenerated from the declarations in `bindings` by `" + regenerate + "`.\n" +
		"`tscript doc NAME` and `help(x)` give the same text. A `?` marks what may be left out.\n\n| Module | Subject |\n|---|---|\n"
	pages := map[string]string{}
	for _, m := range modules {
		var b strings.Builder
		fmt.Fprintf(&b, "# %s\n\n%s\n", m.Name, m.Help)
		writeFuncs(&b, "##", m.Name+".", m.Funcs)
		for _, t := range m.Types {
			if t.Holds != nil {
				fmt.Fprintf(&b, "\n## Values of type %s\n\n%s\n", t.Name, t.Help)
				writeFuncs(&b, "###", ".", methodsOf(t.Name, modules))
			}
		}
		pages[m.Name+".md"] = b.String()
		summary, _, _ := strings.Cut(m.Help, ". ")
		index += fmt.Sprintf("| [%[1]s](%[1]s.md) | %s. |\n", m.Name, strings.TrimSuffix(summary, "."))
	}
	pages["README.md"] = index
	return pages
}

// methodsOf includes the methods that other modules add to a type.
func methodsOf(name string, modules []runtime.Module) (methods []runtime.Func) {
	for _, m := range modules {
		for _, t := range m.Types {
			if t.Name == name {
				methods = slices.Concat(methods, t.Methods)
			}
		}
	}
	return methods
}

func writeFuncs(b *strings.Builder, heading, prefix string, funcs []runtime.Func) {
	for _, f := range funcs {
		fmt.Fprintf(b, "\n%s %s%s\n\n`%s%s`\n\n%s\n", heading, prefix, f.Name, prefix, f.Signature(), f.Help)
		if f.Returns != "" {
			fmt.Fprintf(b, "\nThe result is %s.\n", f.Gives())
		}
		if rows := paramRows(f.Params); rows != "" {
			b.WriteString("\n| Name | Meaning | Accepts |\n|---|---|---|\n" + rows)
		}
		fmt.Fprintf(b, "\n```go\n%s\n```\n", strings.TrimSpace(f.Example))
	}
}

func paramRows(params []runtime.Param) (rows string) {
	cell := strings.NewReplacer("|", `\|`, "\n", " ").Replace
	for _, p := range params {
		if p.Keys == nil || p.Kind != "" {
			rows += fmt.Sprintf("| `%s` | %s | %s |\n", p.Name, cell(p.Help), cell(p.Accepts()))
		}
		rows += paramRows(p.Keys)
	}
	return rows
}
