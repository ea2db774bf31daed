package prompt

import (
	"regexp"

	"github.com/chzyer/readline"
)

// deleteKey stands for the key Delete, which readline takes for Ctrl-D, and so on an
// empty line for the end of the session. Unicode keeps this code for a program's own use.
const deleteKey = '\ufdd0'

var (
	// editingKey matches the VT220's editing keys, with the modifiers of xterm or of rxvt.
	editingKey = regexp.MustCompile(`\x1b\[([13478])(?:;\d+)?[~^$@]`)
	// wordArrow matches Left and Right with Alt or Ctrl.
	wordArrow = regexp.MustCompile(`\x1b\[1;[35]([CD])`)
	// unfinishedEscape matches the start of a sequence at the end of the input.
	unfinishedEscape = regexp.MustCompile(`\x1b(\[[\d;]*)?$`)
)

// translateKeys rewrites the keys that readline ignores or mistakes.
func translateKeys(typed []byte) []byte {
	typed = editingKey.ReplaceAllFunc(typed, func(key []byte) []byte {
		switch key[2] {
		case '1', '7':
			return []byte{readline.CharLineStart}
		case '4', '8':
			return []byte{readline.CharLineEnd}
		}
		return []byte(string(deleteKey))
	})
	return wordArrow.ReplaceAllFunc(typed, func(key []byte) []byte {
		if key[len(key)-1] == 'D' {
			return []byte("\x1bb")
		}
		return []byte("\x1bf")
	})
}

// filter sees each key just before readline acts on it. Delete becomes a bell, at which OnChange deletes.
func (k *keyboard) filter(key rune) (rune, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.deleting = key == deleteKey
	switch key {
	case deleteKey:
		return readline.CharBell, true
	case readline.CharPrev, readline.CharNext, readline.CharBckSearch, readline.CharFwdSearch:
		k.recalled = true
	}
	return key, true
}

// usedHistory reports whether a key has recalled an earlier input since it was last asked.
func (k *keyboard) usedHistory() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	recalled := k.recalled
	k.recalled = false
	return recalled
}
