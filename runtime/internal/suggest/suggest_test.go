package suggest

import "testing"

func TestHint(t *testing.T) {
	names := []string{"capacity", "buffer", "mean", "hurst"}
	for name, want := range map[string]string{
		"capacty": `; did you mean "capacity"?`,
		"maen":    `; did you mean "mean"?`,
		"Hurst":   `; did you mean "hurst"?`,
		"cap":     `; did you mean "capacity"?`,
		"zzz":     "; choose from capacity, buffer, mean, hurst",
	} {
		if got := Hint(name, names); got != want {
			t.Errorf("Hint(%q) = %q, want %q", name, got, want)
		}
	}
}
