package prompt

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/chzyer/readline"
)

// A terminal that is told to will put these marks around a paste.
const (
	markPastes, stopMarking = "\x1b[?2004h", "\x1b[?2004l"
	pasteStart, pasteEnd    = "\x1b[200~", "\x1b[201~"
)

// longBurst is more plain text than anyone types between two reads.
const longBurst = 200

// keyboard stands between the terminal and readline, and keeps pastes from it.
// Readline would complete at each tab, redraw the line for each character, and
// go on with the rest after Ctrl-C.
type keyboard struct {
	in     io.Reader
	unread []byte // from the terminal
	keys   []byte // for readline

	mu       sync.Mutex
	insert   string // for the line that is being edited
	queue    string // the lines after that one
	deleting bool   // the current key is Delete
	recalled bool   // a key has reached into the history
}

// Read gives readline keys. For a paste these are bells, which end a search or a
// menu and let OnChange insert the first line, and then Enter if the line ended.
func (k *keyboard) Read(p []byte) (int, error) {
	for len(k.keys) == 0 {
		if err := k.next(); err != nil {
			return 0, err
		}
	}
	n := copy(p, k.keys)
	k.keys = k.keys[n:]
	return n, nil
}

func (k *keyboard) next() error {
	for len(k.unread) == 0 || isCutShort(k.unread) {
		chunk := make([]byte, 1<<16)
		n, err := k.in.Read(chunk)
		if n == 0 && err != nil {
			return err
		}
		k.unread = append(k.unread, chunk[:n]...)
	}
	typed, rest, marked := bytes.Cut(k.unread, []byte(pasteStart))
	switch {
	case marked && len(typed) == 0:
		var text []byte
		text, k.unread, _ = bytes.Cut(rest, []byte(pasteEnd))
		k.paste(string(text))
	case isBurst(typed):
		k.unread = k.unread[len(typed):]
		k.paste(string(typed))
	default:
		k.keys = translateKeys(typed)
		k.unread = k.unread[len(typed):]
	}
	return nil
}

// isCutShort reports input that ends within a paste, a key's sequence or a character.
func isCutShort(input []byte) bool {
	if bytes.HasPrefix(input, []byte(pasteStart)) {
		return !bytes.Contains(input, []byte(pasteEnd))
	}
	if unfinishedEscape.Match(input) {
		return true
	}
	for n := 1; n < utf8.UTFMax && n <= len(input); n++ {
		tail := input[len(input)-n:]
		if utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			return true
		}
	}
	return false
}

// isBurst recognises a paste that has no marks, and lines that were typed ahead.
func isBurst(input []byte) bool {
	lines := bytes.ContainsAny(bytes.TrimRight(input, "\r\n"), "\r\n")
	return (lines || len(input) > longBurst) && !bytes.ContainsFunc(input, isKey)
}

func isKey(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\r' && r != '\n' }

func (k *keyboard) paste(text string) {
	text = strings.Map(func(r rune) rune {
		if isKey(r) {
			return -1
		}
		return r
	}, strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text))
	first, rest, ended := strings.Cut(text, "\n")
	k.keys = []byte{readline.CharBell, readline.CharBell}
	if ended {
		k.keys = append(k.keys, readline.CharEnter)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.insert += first
	k.queue += rest
}

// OnChange implements readline.Listener.
func (k *keyboard) OnChange(line []rune, pos int, key rune) (newLine []rune, newPos int, changed bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if key == readline.CharBell && k.deleting && pos < len(line) {
		return slices.Delete(line, pos, pos+1), pos, true
	}
	if key != readline.CharBell || k.insert == "" {
		return nil, 0, false
	}
	head := []rune(string(line[:pos]) + k.insert)
	k.insert = ""
	return append(head, line[pos:]...), len(head), true
}

// queued returns the next line of a paste, and whether it has ended.
func (k *keyboard) queued() (line string, ended bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	line, k.queue, ended = strings.Cut(k.queue, "\n")
	return line, ended
}

func (k *keyboard) dropQueue() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.queue = ""
}
