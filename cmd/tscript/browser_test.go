package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/tscript/tscript/cmd/tscript/internal/testenv"
)

// frame shows the report at one size, and writes down what a reader would see. The report itself runs no script.
const frame = `<!DOCTYPE html><iframe src="dimension.html" style="border: 0; width: %dpx; height: %dpx" onload="
	const page = this.contentDocument;
	const box = selector => page.querySelector(selector).getBoundingClientRect();
	const letters = [...page.querySelector('svg').querySelectorAll('text')].map(text => text.getBoundingClientRect());
	document.title = JSON.stringify({
		Width: page.documentElement.scrollWidth,
		VerdictTop: box('.verdict').top,
		VerdictBottom: box('.verdict').bottom,
		FigureWidth: box('svg').width,
		LetterHeight: Math.min(...letters.filter(r => r.width > r.height).map(r => r.height)),
	});
"></iframe>`

type pageLayout struct {
	Width, VerdictTop, VerdictBottom, FigureWidth, LetterHeight float64
}

func TestReportInBrowser(t *testing.T) {
	testenv.Full(t, "Chromium")
	out := t.TempDir()
	tscript(t, "run", "dimension", "--out", out)
	for _, screen := range []struct{ width, height int }{{360, 740}, {1280, 720}} {
		got := layoutInChromium(t, out, fmt.Sprintf(frame, screen.width, screen.height))
		width := float64(screen.width)
		if got.Width > width {
			t.Errorf("at %v the page scrolls sideways: %+v", screen, got)
		}
		if got.VerdictTop > 120 || got.VerdictBottom > float64(screen.height) {
			t.Errorf("at %v the verdict is not on the first screen: %+v", screen, got)
		}
		if got.FigureWidth < min(0.8*width, 600) || got.LetterHeight < 9 {
			t.Errorf("at %v the figure is too small to read: %+v", screen, got)
		}
	}
}

func layoutInChromium(t *testing.T, folder, page string) pageLayout {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/dimension.html" {
			http.ServeFile(w, r, filepath.Join(folder, "dimension.html"))
			return
		}
		fmt.Fprint(w, page)
	}))
	defer server.Close()
	// Chromium's sandbox does not start under root, as in a container.
	dom, err := exec.CommandContext(t.Context(), "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars",
		"--disable-background-networking", "--user-data-dir="+t.TempDir(), "--dump-dom", server.URL).Output()
	title := regexp.MustCompile(`<title>(.*)</title>`).FindSubmatch(dom)
	if err != nil || title == nil {
		t.Fatalf("chromium gave %q, %v", dom, err)
	}
	var layout pageLayout
	if err := json.Unmarshal(title[1], &layout); err != nil {
		t.Fatal(err)
	}
	return layout
}
