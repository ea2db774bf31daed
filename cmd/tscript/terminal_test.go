//go:build unix

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// terminal is tscript on a pseudo-terminal.
type terminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	tty    *os.File
	chunks chan []byte
	all    []byte
	seen   int
}

func startTerminal(t *testing.T, env []string, args ...string) *terminal {
	t.Helper()
	cmd := exec.Command("tscript", args...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", "LC_ALL=C.UTF-8", "XDG_STATE_HOME="+t.TempDir())
	cmd.Env = append(cmd.Env, env...)
	cmd.Dir = t.TempDir()
	tty, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 30, Cols: 100})
	if err != nil {
		t.Fatal(err)
	}
	term := &terminal{t: t, cmd: cmd, tty: tty, chunks: make(chan []byte, 1<<16)}
	go func() {
		defer close(term.chunks)
		for {
			buf := make([]byte, 4096)
			n, err := tty.Read(buf)
			if term.chunks <- buf[:n]; err != nil {
				return
			}
		}
	}()
	t.Cleanup(func() { _ = errors.Join(cmd.Process.Kill(), tty.Close()) }) // it has usually ended
	return term
}

// await reads until the text appears after what has been awaited before.
func (term *terminal) await(text string) {
	term.t.Helper()
	deadline := time.After(patience)
	for !bytes.Contains(term.all[term.seen:], []byte(text)) {
		select {
		case chunk, open := <-term.chunks:
			if term.all = append(term.all, chunk...); open {
				continue
			}
		case <-deadline:
		}
		term.t.Fatalf("%q did not appear in %q", text, term.all[term.seen:])
	}
	term.seen += bytes.Index(term.all[term.seen:], []byte(text)) + len(text)
}

func (term *terminal) press(keys string) {
	term.t.Helper()
	if _, err := term.tty.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
}

// ask types at the next prompt, and awaits an answer.
func (term *terminal) ask(keys, answer string) {
	term.t.Helper()
	term.await("> ")
	term.press(keys)
	term.await(answer)
}

func (term *terminal) exitCode() int {
	_ = term.cmd.Wait() // the code says it all
	return term.cmd.ProcessState.ExitCode()
}

func TestPrompt(t *testing.T) {
	state := []string{"XDG_STATE_HOME=" + t.TempDir()}
	term := startTerminal(t, state)
	term.ask("weight := 6; weight * 7\r", "42\r\n")
	term.ask("vec.lins\t0, wei\t, 3)\r", "[0, 3, 6]\r\n")
	term.ask("study.solve(math.sin, {mi\t3, ma\t4})\r", "3.14159\r\n")
	term.ask("f := func(x) {\r\tif x {\r\t\treturn 100 + x\r\t}\r}\rf(23)\r", "123\r\n")
	term.ask("fmt.print(7 * 111)\r", "777\r\n")
	term.ask("[1,\r", ". ")
	term.press("\x03")
	term.ask("nope\r", "\x1b[31m<input>:1:1: unknown name")

	term.ask("weight = 0; print(5 * 111); for {}\r", "555\r\n")
	term.press("\x03")
	term.await("interrupted")
	term.ask("weight * 111\r", "666\r\n")
	term.await("> ")
	term.press("\x04")
	if code := term.exitCode(); code != 0 {
		t.Errorf("the exit code is %d", code)
	}

	history, err := os.ReadFile(filepath.Join(strings.TrimPrefix(state[0], "XDG_STATE_HOME="), "tscript", "history"))
	if err != nil || !bytes.Contains(history, []byte("weight * 7")) {
		t.Errorf("history: %q, %v", history, err)
	}
	startTerminal(t, state).ask("\x1b[A", "weight * 111")
}

func TestEditingKeys(t *testing.T) {
	term := startTerminal(t, nil)
	term.ask("kept := 111; kept * 2\r", "222\r\n")
	term.ask("\x1b[3~\x1b[3;5~kept * 3\r", "333\r\n") // Delete on an empty line
	term.ask("xkept *\x1b[1~\x1b[3~\x1b[4~\x1b[3~ 4\r", "444\r\n")
	term.ask("* ke\x1b[7~5 \x1b[8~pt\r", "555\r\n")
	term.ask("6 kept\x1b[1;5D* \r", "666\r\n")
}

func TestUpRecallsAWholeBlock(t *testing.T) {
	state := []string{"XDG_STATE_HOME=" + t.TempDir()}
	term := startTerminal(t, state)
	term.ask("len(`a\r", ". ")
	term.press("b`) * // a comment\r")
	term.await(". ")
	term.press("111\r")
	term.await("333\r\n")
	term.ask("\x1b[A1\r", "3333\r\n")

	// A recalled block can be continued, and is there in the next session.
	term.ask("\x1b[A +\r", ". ")
	term.press("1111\r")
	term.await("4444\r\n")
	term.await("> ")
	term = startTerminal(t, state)
	term.ask("\x1b[A\r", "4444\r\n")
	term.ask("len(`⏎`) * 222\r", "666\r\n") // the mark itself, when typed, is no line break
}

func TestPastes(t *testing.T) {
	term := startTerminal(t, nil)
	paste := func(text string) string { return "\x1b[200~" + text + "\x1b[201~" }
	term.ask("len(text.split("+paste("\"a\tb\tc\"")+`, "\t")) * 1111`+"\r", "3333\r\n")
	term.ask(paste("// note\r\nf := func() {\r\n\r\n\treturn `\t`\r\n}\r\nint(f()[0]) * 11")+"1\r", "999\r\n")
	manyLines := strings.Repeat("n += 7 // and so on\r", 500)
	term.ask(paste("n := 0\r"+manyLines+"s := `"+strings.Repeat("é", 5000)+"`\rn + len(s)\r"), "13500\r\n")
	before := len(term.all)
	term.ask(paste("len(`"+strings.Repeat("x", 3000)+"`) + 1\r"), "3001\r\n")
	if n := len(term.all) - before; n > 100000 {
		t.Errorf("a long line took %d bytes to draw", n)
	}

	// Ctrl-C drops the rest of a paste, however often it comes.
	term.ask(paste("print(5 * 111); for {}\rn = 0\r"), "555\r\n")
	term.press("\x03")
	term.await("interrupted")
	for range 50 {
		_ = term.cmd.Process.Signal(os.Interrupt)
	}
	term.ask("\r", "> ")
	term.ask("n * 2\r", "7000\r\n")
}

func TestTypingAhead(t *testing.T) {
	term := startTerminal(t, nil)
	term.ask(`print(5 * 111); for is_error(os.stat("go on")) { times.sleep(times.millisecond) }`+"\r", "555\r\n")
	term.press("y :=\t4\ry * 111\ry * ")
	term.await("y * 111\r\ny * ") // the terminal's echo
	if err := os.WriteFile(filepath.Join(term.cmd.Dir, "go on"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	term.await("444\r\n")
	term.ask("222\r", "888\r\n")
}

func TestMenuInANarrowWindow(t *testing.T) {
	term := startTerminal(t, nil)
	long := strings.Repeat("v", 110)
	term.ask(long+"a := 1; "+long+"b := 2; 5 * 111\r", "555\r\n")
	term.ask("vv\t\t\t\x1b[B\x10\x0e\x15", "> ")
	term.press("6 * 111\r")
	term.await("666\r\n")
}

func TestSaveKeepsWhatItReplaces(t *testing.T) {
	term := startTerminal(t, nil)
	path := filepath.Join(term.cmd.Dir, "my study")
	if err := os.WriteFile(path, []byte("// a day's work\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	term.ask("x := 1\r:save my study\rx\r:save my study\r:save dimension\r", "tscript run 'my study'")
	term.await("tscript run ./dimension")
	if old, err := os.ReadFile(path + ".bak"); string(old) != "// a day's work\n" || isFile(path+".bak2") {
		t.Errorf("the copy holds %q, %v", old, err)
	}
}

func TestNoColor(t *testing.T) {
	term := startTerminal(t, []string{"NO_COLOR=1"})
	term.ask("nope\r", "unknown name")
	if bytes.Contains(term.all, []byte("\x1b[31m")) {
		t.Errorf("there is colour in %q", term.all)
	}
}

func TestDumbTerminal(t *testing.T) {
	term := startTerminal(t, []string{"TERM=dumb"})
	term.ask("x := 7; nope\r", "unknown name")
	term.ask("[1,\r", ". ")
	term.press("\x03")
	term.ask("6 * 7\r", "42\r\n")
	if bytes.ContainsRune(term.all, '\x1b') {
		t.Errorf("there are escapes in %q", term.all)
	}
}

func TestInterruptedCommandShowsProgressAndExits(t *testing.T) {
	term := startTerminal(t, nil, "eval", "study.sweep({i: range(0, 10000)}, func(p) { times.sleep(20 * times.millisecond) })")
	term.await("% sweep")
	term.press("\x03")
	term.await("interrupted")
	if code := term.exitCode(); code != exitInterrupted {
		t.Errorf("the exit code is %d", code)
	}
}
