package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestCyrillicUnits(t *testing.T) {
	var examples []example
	for unit, bytes := range map[string]float64{
		"бит/с": 10.0 / 8, "Кбит/с": 1e4 / 8, "кбит/сек": 1e4 / 8, "Мбит/c": 1e7 / 8, "Гбит/с": 1e10 / 8, "Мбіт/с": 1e7 / 8,
		"байт": 1, "байт/с": 10, "КБ/с": 1e4, "МБ/с": 1e7, "Мбайт": 1e6, "ГБ": 1e9, "МиБ/с": 10 << 20, "мегабит в секунду": 1e7 / 8,
	} {
		for _, layout := range []string{
			"time;Входящий трафик, %s\n0;3\n10;2\n", "time;Трафик (%s)\n0;3\n10;2\n", "time;Трафик\n0;3 %s\n10;2 %[1]s\n",
			"time;value;unit\n0;3;%s\n10;2;%[1]s\n",
		} {
			file := fmt.Sprintf(layout, unit)
			examples = append(examples, example{file, file, Options{}, 10, []float64{3 * bytes, 2 * bytes}, ""})
		}
	}
	const windows1251 = "time;in, \xcc\xe1\xe8\xf2/\xf1\n0;8\n10;16\n"
	examples = append(examples, example{"Windows-1251", windows1251, Options{}, 10, []float64{1e7, 2e7}, ""})
	check(t, append(examples, example{"no unit", "time;Битрикс Б\n0;3\n10;2\n", Options{}, 10, []float64{3, 2}, ""}))
	_, err := Series(t.Context(), write(t, "time;Трафик, Мб/с\n0;3\n10;2\n"), Options{})
	if err == nil || !strings.Contains(err.Error(), "Mbit/s") {
		t.Errorf("bits or bytes: %v", err)
	}
}

func TestUnitsOfNumberFormats(t *testing.T) {
	for format, bytes := range map[string]float64{
		`0.0 "Mbit/s"`: 1e6 / 8, `#,##0.0\ \M\b\/\s`: 1e6 / 8, `General" kB"`: 1e3, `0.0,, "Mbit/s"`: 1.0 / 8, `0 "Кбит/с"_)`: 1e3 / 8,
		`[>=1000000]0.0,," MB";[>=1000]0.0," kB";0" B"`: 1, `0.0," Mbps"`: 1e3 / 8,
	} {
		file, want := workbook(t, 2, format)
		check(t, []example{
			{format, file, Options{}, 1, []float64{want[0] * bytes, want[1] * bytes}, ""},
			{format + " as stored", file, Options{Unit: "B"}, 1, want, ""},
		})
	}
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"time", "in"})
	for i, format := range []string{`0 "kB"`, `0 "MB"`, `0 "kB"`} {
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{i, 2})
		_ = book.SetCellStyle("Sheet1", fmt.Sprint("B", i+2), fmt.Sprint("B", i+2), style)
	}
	data, _ := book.WriteToBuffer()
	check(t, []example{{"mixed", data.String(), Options{}, 1, []float64{2e3, 2e6, 2e3}, ""}})
}

func TestDstat(t *testing.T) {
	const head = "\"Dstat 0.7.4 CSV output\"\n\"Host:\",\"a\",,,,\"User:\",\"root\"\n\n"
	const one = head + "\"epoch\",\"net/total\",\n\"epoch\",\"recv\",\"send\"\n1739772000,7,2\n1739772010,9,3\n1739772020,8,1\n"
	const two = head + "\"net/eth0\",,\"net/eth1\",,\"epoch\"\n\"recv\",\"send\",\"recv\",\"send\",\"epoch\"\n" +
		"1,2,7,4,1739772000\n5,6,9,8,1739772010\n2,1,8,3,1739772020\n"
	check(t, []example{
		{"recv", one, Options{Column: Named("recv")}, 10, []float64{70, 90, 80}, ""},
		{"send", one, Options{Column: Named("send")}, 10, []float64{20, 30, 10}, ""},
		{"two interfaces", two, Options{Column: Named("net/eth1:recv")}, 10, []float64{70, 90, 80}, ""},
	})
}

func TestPlainStampOfCalls(t *testing.T) {
	type call struct{ start, length int }
	var byStart []call
	for i := range 30 {
		byStart = append(byStart, call{20 * i, 5 + i*7919%200})
	}
	byEnd := slices.SortedFunc(slices.Values(byStart), func(a, b call) int { return a.start + a.length - b.start - b.length })
	for _, c := range []struct {
		name, header string
		calls        []call
		ends, doubts int
	}{
		{"ends, listed by start", "timestamp", byStart, 1, 0},
		{"starts, written at hang-up", "timestamp", byEnd, 0, 0},
		{"starts in order", "time", byStart, 0, 1},
		{"ends in order", "time", byEnd, 1, 1},
		{"named starts", "start", byStart, 0, 0},
	} {
		path := write(t, c.header+",duration\n"+lines(len(c.calls), func(i int) string {
			return fmt.Sprint(1700000000+c.calls[i].start+c.ends*c.calls[i].length, ",", c.calls[i].length)
		}))
		e, err := Calls(t.Context(), path, CallOptions{})
		if err != nil || len(e.Reading.Doubts) != c.doubts {
			t.Fatalf("%s: %+v, %v", c.name, e.Reading, err)
		}
		if c.doubts > 0 && c.ends > 0 {
			other := e.Reading.Doubts[0].Options
			e, err = Calls(t.Context(), path, CallOptions{Options: Options{Column: Named(other["column"])}, EndColumn: Named(other["end_column"])})
		}
		if err != nil || e.Origin.Unix() != 1700000000 || e.Times[29] != 580 {
			t.Errorf("%s: %v from %v, %v", c.name, e.Times, e.Origin, err)
		}
	}
}

// FuzzWorkbook changes the XML within a workbook, since changed bytes of the archive only break its checksums.
func FuzzWorkbook(f *testing.F) {
	f.Add(`<sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>in</t></is></c></row>`+
		`<row r="2"><c r="A2"><v>1</v></c><c r="B2" s="1"><v>5</v></c></row><row r="3"><c><v>2</v></c><c t="b"><v>1</v></c></row>`+
		`<row r="4"><c r="A4"><v>3</v></c></row></sheetData><mergeCells><mergeCell ref="B3:B4"/></mergeCells>`, `0.0,"Mbit/s";[h]:mm`)
	f.Fuzz(func(t *testing.T, cells, format string) {
		file, _ := workbook(t, 1, format)
		readAnything(t, rezip(t, file, func(name, content string) string {
			if strings.HasSuffix(name, "sheet1.xml") {
				return "<worksheet>" + cells + "</worksheet>"
			}
			return content
		}), "")
	})
}

func TestDivisionByZeroIsMissing(t *testing.T) {
	check(t, []example{{"a mean of nothing", "time,n\n0,4\n10,#DIV/0!\n20,6\n", Options{Missing: "zero"}, 10, []float64{4, 0, 6}, ""}})
}
