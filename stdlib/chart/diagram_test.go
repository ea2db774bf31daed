package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestDiagram(t *testing.T) {
	boxes := []Box{{Name: "db", Load: 0.9, Note: "90%", Marked: true}, {Name: "<web>", Load: 0.25, Note: "25%"}, {Name: "app"}}
	arrows := []Arrow{{Outside, 1, ""}, {1, 2, "0.7"}, {1, 0, "0.3"}, {2, 0, ""}, {0, 2, "0.5"}, {0, Outside, "0.5"}}
	f, err := NewDiagram(Options{Title: "Shop"}, boxes, arrows)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(f.diagram.column, []int{2, 0, 1}) {
		t.Errorf("the boxes are in the columns %v", f.diagram.column)
	}
	text, _ := f.Terminal(t.Context(), Screen{ASCII: true})
	want := "Shop\n<web>  ###.........  25%  ->  app 0.7, db 0.3\n"
	if !strings.HasPrefix(text, want) {
		t.Errorf("the terminal shows\n%s\nwant it to begin\n%s", text, want)
	}
	for _, format := range Formats() {
		var out bytes.Buffer
		if err := f.Write(t.Context(), &out, format); err != nil || out.Len() < 1000 {
			t.Errorf("%s: %d bytes, %v", format, out.Len(), err)
		}
		if format == "svg" && (!strings.Contains(out.String(), "&lt;web&gt;") || xml.Unmarshal(out.Bytes(), new(struct{})) != nil) {
			t.Errorf("the SVG does not keep a name as text:\n%s", out.String())
		}
	}
	if _, err := f.With(t.Context(), Layer{X: []float64{1}, Y: []float64{1}}); !errors.Is(err, errDiagram) {
		t.Errorf("adding a layer gives %v", err)
	}
	if _, err := NewDiagram(Options{}, boxes, []Arrow{{From: 0, To: 3}}); err == nil {
		t.Error("an arrow to no box is accepted")
	}
	if _, err := NewDiagram(Options{}, []Box{{Load: math.NaN()}}, nil); err == nil {
		t.Error("a load of NaN is accepted")
	}
}
