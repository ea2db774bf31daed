package trace

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/solvers/job"
)

// workbook returns a sheet of n slots whose values have a number format.
func workbook(t *testing.T, n int, format string) (file string, values []float64) {
	t.Helper()
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"time", "n"})
	for i := range n {
		values = append(values, float64(40000+i*7919%1000))
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{i, values[i]})
	}
	style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	_ = book.SetCellStyle("Sheet1", "B2", fmt.Sprint("B", n+1), style)
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.String(), values
}

// rezip returns an archive in which edit has changed each file, or left it out by returning "".
func rezip(t *testing.T, archive string, edit func(name, content string) string) string {
	t.Helper()
	old, err := zip.NewReader(strings.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, f := range old.File {
		r, _ := f.Open()
		content, _ := io.ReadAll(r)
		edited := edit(f.Name, string(content))
		if edited != "" {
			part, _ := w.Create(f.Name)
			_, _ = io.WriteString(part, edited)
		}
	}
	_ = w.Close()
	return b.String()
}

func TestNumberFormatsAreNoDates(t *testing.T) {
	for _, format := range []string{`0 "B/5min"`, `#,##0.0\ \d\a\y\s`, `[Red]0;[Magenta]-0`, `0.00E+00`, `General "d"`, `_(* #,##0_)`,
		`[$-409]0`} {
		file, want := workbook(t, 5, format)
		check(t, []example{{format, file, Options{}, 1, want, ""}})
	}
	file, _ := workbook(t, 1, `[$-409]d\-mmm\-yy;@`)
	got, err := Table(t.Context(), write(t, file), TableOptions{})
	if err != nil || spell(got) != "time: 0 n: 2009-07-06T00:00:00Z" {
		t.Errorf("a date's format: %v, %v", got, err)
	}
	file, want := workbook(t, 2, "0.0%")
	check(t, []example{{"shares", file, Options{Speed: 1e-3}, 1, []float64{want[0] / 1000, want[1] / 1000}, "more than a link"}})
}

func TestDamagedWorkbooksAreRefused(t *testing.T) {
	file, want := workbook(t, 300, "0")
	r := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		flipped := []byte(file)
		at := r.IntN(len(flipped))
		flipped[at] ^= 1 << r.IntN(8)
		s, err := Series(t.Context(), write(t, string(flipped)), Options{})
		if err == nil && !slices.Equal(s.Values, want) {
			t.Errorf("a bit flipped at %d gives %d slots and no error", at, len(s.Values))
		}
	}
	for name, edit := range map[string]func(string) string{
		"sheet1.xml":        func(xml string) string { return xml[:len(xml)/2] },
		"/sheet1.xml":       func(xml string) string { return strings.Replace(xml, `<row r="200"`, `<row r="200" <`, 1) },
		"s/sheet1.xml":      func(string) string { return "" },
		"sharedStrings.xml": func(string) string { return "" },
		"styles.xml":        func(xml string) string { return xml[:len(xml)/2] },
	} {
		broken := rezip(t, file, func(part, content string) string {
			if strings.HasSuffix(part, name) {
				return edit(content)
			}
			return content
		})
		if _, err := Series(t.Context(), write(t, broken), Options{}); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("a broken %s: %v", name, err)
		}
	}
}

var errFull = errors.New("full")

func limitedTo(t *testing.T, limit int64) job.Hooks {
	t.Helper()
	return job.Hooks{Reserve: func(n int64) error {
		if n > limit {
			return errFull
		}
		return nil
	}}
}

func TestPackedFiles(t *testing.T) {
	packer, _ := zstd.NewWriter(nil, zstd.WithSingleSegment(false))
	long := packer.EncodeAll([]byte("3\n1\n2\n"), nil)
	long[5] = (31 - 10) << 3 // the window of zstd --long=31
	for name, file := range map[string]string{
		"padded": gzipped("3\n1\n") + "\x00\x00" + gzipped("2\n") + strings.Repeat("\x00", 9000), "a long window": string(long),
	} {
		s, err := Series(job.With(t.Context(), limitedTo(t, 32<<20)), write(t, file), Options{})
		if err != nil || !slices.Equal(s.Values, []float64{3, 1, 2}) {
			t.Errorf("%s: %v, %v", name, s.Values, err)
		}
	}
	if _, err := Series(t.Context(), write(t, gzipped("3\n1\n")+"4\n5\n6\n7\n8\n9\n"), Options{}); err == nil {
		t.Error("text after the compressed data was lost in silence")
	}
}

func TestReadersObeyTheMemoryLimit(t *testing.T) {
	ctx := job.With(t.Context(), limitedTo(t, 1<<20))
	var peak uint64
	watched := job.With(t.Context(), job.Hooks{Reserve: func(int64) error {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		peak = max(peak, m.HeapAlloc)
		return nil
	}})
	blanks := write(t, gzipped(strings.Repeat("\n", 1<<20)+"3\n1\n"))
	if _, err := Series(watched, blanks, Options{}); err != nil || peak == 0 || peak > 50<<20 {
		t.Errorf("blank lines took %d MiB, %v", peak>>20, err)
	}

	rows := write(t, gzipped("start,port,duration\n"+lines(1e5, func(i int) string { return fmt.Sprintf("%d,p%d,5", i/9000, i%9000) })))
	_, errAll := All(ctx, rows, Named("port"), Options{})
	_, errCalls := Calls(ctx, rows, CallOptions{})
	_, errTable := Table(ctx, rows, TableOptions{})
	for _, err := range []error{errAll, errCalls, errTable} {
		if !errors.Is(err, errFull) {
			t.Errorf("over the limit: %v", err)
		}
	}

	// An archive on disk is read in place, and one from a pipe must fit.
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	member, _ := w.CreateHeader(&zip.FileHeader{Name: "trace.txt", Method: zip.Store})
	_, _ = io.WriteString(member, strings.Repeat("# "+strings.Repeat("x", 998)+"\n", 2000)+"3\n1\n")
	_ = w.Close()
	_, errDisk := Series(ctx, write(t, archive.String()), Options{})
	_, errPipe := Series(ctx, "-", Options{Stdin: &archive})
	if errDisk != nil || !errors.Is(errPipe, errFull) {
		t.Errorf("from disk %v, and from a pipe %v", errDisk, errPipe)
	}
}
