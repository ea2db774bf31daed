package display

import "testing"

func TestLineSpellsOutControls(t *testing.T) {
	if got, want := Line("a\tb\x1b\u009b\u202e\xffé"), `a\tb\x1b\u009b\u202e`+"\ufffdé"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestClipCountsColumns(t *testing.T) {
	for s, want := range map[string]string{"abcdef": "abcdef", "abcdefg": "abc...", "東京都庁": "東..."} {
		if got := Clip(s, 6); got != want {
			t.Errorf("Clip(%q) = %q, want %q", s, got, want)
		}
	}
}
