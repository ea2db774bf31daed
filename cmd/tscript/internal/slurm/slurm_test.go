package slurm

import (
	"os/exec"
	"reflect"
	"strings"
	"testing"
)

func TestSbatchOptionsAreSorted(t *testing.T) {
	got, err := ParseOptions(strings.Fields("-p short -d afterok:7 --wait --time=5 --hold -Q --dependency=singleton --account=a"))
	want := Options{
		passed: strings.Fields("-p short --time=5 --account=a"),
		first:  strings.Fields("-d afterok:7 --hold --dependency=singleton"),
		Wait:   true,
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if job := parseJob("a site's greeting\n42;west\n"); job != (Job{"42", "west"}) {
		t.Errorf("job %+v", job)
	}
}

func TestQuotedWordsSurviveTheShell(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	words := []string{"", "a b", `it's "so"`, "$HOME `id` $(id)", `50% \n \`, "two\nlines", "*", "\xff"}
	out, err := exec.Command("sh", "-c", "printf '%s|' "+quoteWords(words)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}
