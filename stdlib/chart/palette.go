package chart

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"slices"
	"strings"
)

// The colours of Okabe and Ito (2008), which readers with any common colour blindness tell
// apart, without the yellow that fades on white; and a grey for references.
// A terminal gets the nearest of its 256 colours, and its own ink for black.
var palette = [...]struct {
	name string
	rgb  color.NRGBA
}{
	{"blue", color.NRGBA{0x00, 0x72, 0xb2, 0xff}},
	{"red", color.NRGBA{0xd5, 0x5e, 0x00, 0xff}},
	{"green", color.NRGBA{0x00, 0x9e, 0x73, 0xff}},
	{"purple", color.NRGBA{0xcc, 0x79, 0xa7, 0xff}},
	{"orange", color.NRGBA{0xe6, 0x9f, 0x00, 0xff}},
	{"sky", color.NRGBA{0x56, 0xb4, 0xe9, 0xff}},
	{"black", color.NRGBA{0x00, 0x00, 0x00, 0xff}},
	{"gray", color.NRGBA{0x66, 0x66, 0x66, 0xff}},
}

const dataColors = len(palette) - 1

// Colors returns the names of the colours, in the order in which layers get
// them.
func Colors() []string {
	names := make([]string, len(palette))
	for i, p := range palette {
		names[i] = p.name
	}
	return names
}

// parseColor returns the zero colour for an empty name.
func parseColor(name string) (color.NRGBA, error) {
	i := slices.Index(Colors(), name)
	if i >= 0 {
		return palette[i].rgb, nil
	}
	if digits, ok := strings.CutPrefix(name, "#"); ok {
		if b, err := hex.DecodeString(digits); err == nil && len(b) == 3 {
			return color.NRGBA{b[0], b[1], b[2], 0xff}, nil
		}
	}
	if name == "" {
		return color.NRGBA{}, nil
	}
	return color.NRGBA{}, fmt.Errorf(`color is %.40q; it must be like "#0072b2" or one of %s`, name, strings.Join(Colors(), ", "))
}

// look is what tells one layer from another.
type look struct {
	color  color.NRGBA
	dashes []float64 // lengths on and off, in points
	marker int
}

// looks gives each layer its colour, dashes and marker.
func looks(layers []Layer) []look {
	patterns := [][]float64{nil, {5, 2.5}, {1.2, 2}, {6, 2, 1.2, 2}}
	all := make([]look, len(layers))
	var data, references int
	for i, l := range layers {
		twin := slices.IndexFunc(layers[:i], func(m Layer) bool { return l.Label != "" && m.Label == l.Label })
		switch {
		case twin >= 0:
			all[i] = look{color: all[twin].color, marker: all[twin].marker}
		case l.Style == HLine || l.Style == VLine:
			all[i] = look{color: palette[dataColors].rgb, dashes: patterns[1+references%3]}
			references++
		case l.Style == Band && l.Label == "" && i > 0:
			all[i] = all[i-1]
		default:
			all[i] = look{palette[data%dataColors].rgb, patterns[data/dataColors%len(patterns)], data}
			data++
		}
		if l.Color != "" {
			all[i].color, _ = parseColor(l.Color) // checked when the layer was added
		}
		if l.Dashed && all[i].dashes == nil {
			all[i].dashes = patterns[1]
		}
	}
	return all
}

func faded(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}
