package main

import (
	"bytes"
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var updateManual = flag.Bool("update-manual", false, "rewrite the printed results in the manual")

func manualPath(name string) string { return filepath.Join("..", "..", "docs", name) }

func readManual(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(manualPath(name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

var (
	// A step is a block of go or sh, and the text block right after it, if any.
	manualStep = regexp.MustCompile("(?s)(```(go|sh)\n(.*?)```\n)(?:\n```text\n(.*?)```\n)?")
	scriptName = regexp.MustCompile(`^// (\w+\.tengo)`)
)

// TestManual follows pages as a reader would. A go block that opens with a file's
// name is saved under it, the others go to one prompt, and each line of an sh block
// is a tscript command. The text block after one is all that it may print.
func TestManual(t *testing.T) {
	for _, name := range []string{"tutorial.md", "studies.md"} {
		t.Run(name, func(t *testing.T) {
			page := readManual(t, name)
			path, _ := filepath.Abs(manualPath(name))
			t.Chdir(t.TempDir())
			steps := manualStep.FindAllStringSubmatch(page, -1)
			if len(steps) == 0 {
				t.Fatal("the page has no code")
			}
			printed := follow(t, steps)
			if *updateManual {
				rewrite(t, path, page, printed)
				return
			}
			for i, step := range steps {
				if printed[i] != step[4] {
					t.Errorf("%sprints\n%sand not, as the page says,\n%s(-update-manual rewrites it)", step[1], printed[i], step[4])
				}
			}
		})
	}
}

// follow returns what each step prints.
func follow(t *testing.T, steps [][]string) []string {
	t.Helper()
	r := &reader{t: t, steps: steps}
	if code := execute(nil, r, &r.screen, &r.screen); code != 0 {
		t.Fatalf("the prompt exits with %d after:\n%s", code, strings.Join(r.printed, ""))
	}
	return r.printed
}

// reader is the prompt's input. The prompt reads on only when it has answered,
// so what is on the screen by then belongs to the last step.
type reader struct {
	t       *testing.T
	steps   [][]string
	started int
	typing  strings.Reader
	screen  bytes.Buffer
	printed []string
}

func (r *reader) Read(p []byte) (int, error) {
	for r.typing.Len() == 0 {
		if len(r.printed) < r.started {
			r.printed = append(r.printed, r.screen.String())
			r.screen.Reset()
		}
		if r.started == len(r.steps) {
			return 0, io.EOF
		}
		step := r.steps[r.started]
		r.started++
		r.start(step[2], step[3])
	}
	return r.typing.Read(p)
}

func (r *reader) start(language, code string) {
	switch file := scriptName.FindStringSubmatch(code); {
	case language == "sh":
		for command := range strings.Lines(code) {
			if status := execute(strings.Fields(command)[1:], strings.NewReader(""), &r.screen, &r.screen); status != 0 {
				r.t.Errorf("%sexits with %d: %s", command, status, &r.screen)
			}
		}
	case file != nil:
		if err := os.WriteFile(file[1], []byte(code), 0o600); err != nil {
			r.t.Error(err)
		}
	default:
		r.typing.Reset(code)
	}
}

func rewrite(t *testing.T, path, page string, printed []string) {
	t.Helper()
	page = manualStep.ReplaceAllStringFunc(page, func(step string) string {
		code, text := manualStep.FindStringSubmatch(step)[1], printed[0]
		if printed = printed[1:]; text == "" {
			return code
		}
		return code + "\n```text\n" + text + "```\n"
	})
	if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
}

// TestReadme types the README's exchange at the prompt.
func TestReadme(t *testing.T) {
	_, exchange, _ := strings.Cut(readManual(t, filepath.Join("..", "README.md")), "```console\n$ tscript\n")
	exchange, _, _ = strings.Cut(exchange, "```")
	var typed, want, got strings.Builder
	for line := range strings.Lines(exchange) {
		if input, ok := strings.CutPrefix(line, "> "); ok {
			typed.WriteString(input)
		} else {
			want.WriteString(line)
		}
	}
	if code := execute(nil, strings.NewReader(typed.String()), &got, &got); code != 0 || want.Len() == 0 || got.String() != want.String() {
		t.Errorf("the prompt exits with %d and prints\n%sand not\n%s", code, got.String(), want.String())
	}
}

var manualLink = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)

func TestManualLinks(t *testing.T) {
	pages, _ := filepath.Glob(manualPath("*.md"))
	for _, page := range append(pages, manualPath(filepath.Join("..", "README.md"))) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range manualLink.FindAllStringSubmatch(string(text), -1) {
			target, err := os.ReadFile(filepath.Join(filepath.Dir(page), link[1]))
			heading := strings.ReplaceAll(strings.TrimPrefix(link[2], "#"), "-", " ")
			if err != nil || !strings.Contains(strings.NewReplacer("-", " ", "'", "").Replace(strings.ToLower(string(target))), heading) {
				t.Errorf("%s links to %s%s, which is not there", page, link[1], link[2])
			}
		}
	}
}
