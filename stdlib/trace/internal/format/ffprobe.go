package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// The cells of a packet or frame, in the order of [mediaCells].
const (
	mediaSection = iota
	mediaShown
	mediaSize
	mediaStream
	mediaType
	mediaDecoded
	mediaDuration
	mediaWidth
)

// mediaCells gives the place of each of ffprobe's keys, which differ between packets, frames and versions.
var mediaCells = map[string]int{
	"pts_time": mediaShown, "pkt_pts_time": mediaShown, "best_effort_timestamp_time": mediaShown,
	"dts_time": mediaDecoded, "duration_time": mediaDuration, "pkt_duration_time": mediaDuration,
	"size": mediaSize, "pkt_size": mediaSize, "stream_index": mediaStream, "codec_type": mediaType, "media_type": mediaType,
}

// mediaPacket is the cells of a packet or frame.
type mediaPacket []string

func newMediaPacket(section string) mediaPacket {
	p := make(mediaPacket, mediaWidth)
	p[mediaSection] = section
	return p
}

// set keeps the first value of a cell, as side data may repeat a key.
func (p mediaPacket) set(key, value string) {
	place, known := mediaCells[key]
	if known && p[place] == "" && !field.Missing(value) {
		p[place] = value
	}
}

// ffprobeText is the packets or frames that ffprobe lists with its writers default, compact, flat and csv.
type ffprobeText struct{}

var (
	ffprobeStart = regexp.MustCompile(`^(\[(PACKET|FRAME)\]$|(packet|frame)\|\w+=|(packets\.packet|frames\.frame)\.0\.|` +
		`packet,(video|audio),)`)
	// ffprobeBare is compact without the name of its section.
	ffprobeBare = regexp.MustCompile(`^(\w+=[^|]*\|)*\w*[pd]ts_time=[^|]*\|(.*\|)?(pkt_)?size=`)
	// ffprobePair is the CSV of -show_entries packet=pts_time,size, with or without other times and the flags.
	ffprobePair = regexp.MustCompile(`^(packet|frame),(-?\d+\.\d{6}|N/A)(?:,-?\d+\.\d{6}|,N/A){0,2},(\d+)(,[A-Z_]*)*(,side_data.*)?$`)
	ffprobeFlat = regexp.MustCompile(`^(?:packets|frames)\.(packet|frame)\.(\d+)\.([\w.]+)="?([^"]*)`)
)

func (ffprobeText) Recognise(head []byte) bool {
	const bannerLines = 60 // which come first if standard error was kept
	return slices.ContainsFunc(headLines(head, bannerLines), func(line string) bool {
		return ffprobeStart.MatchString(line) || ffprobeBare.MatchString(line) || ffprobePair.MatchString(line)
	})
}

func (ffprobeText) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	var p ffprobeParser
	rows, err := holdRows(ctx, scanLines(sheet.Lines(in.Reader), p.parse))
	if err != nil {
		return nil, err
	}
	return tabulateMedia("ffprobe's text", rows)
}

// ffprobeParser gives out a packet at its first line, and fills it from those that follow.
type ffprobeParser struct {
	open mediaPacket
	// number is that of the open packet in the writer flat.
	number string
}

func (p *ffprobeParser) parse(line string) ([]string, error) {
	line = strings.TrimSpace(line)
	section, _, _ := strings.Cut(line, "|")
	switch {
	case line == "[PACKET]", line == "[FRAME]":
		p.open = newMediaPacket(strings.ToLower(strings.Trim(line, "[]")))
		return p.open, nil
	case line == "[/PACKET]", line == "[/FRAME]":
		p.open = nil
	case section == "packet", section == "frame":
		return compactPacket(section, line), nil
	case strings.HasPrefix(line, "packet,"), strings.HasPrefix(line, "frame,"):
		return csvPacket(line)
	case strings.HasPrefix(line, "packets."), strings.HasPrefix(line, "frames."):
		return p.flat(line), nil
	case p.open != nil:
		key, value, _ := strings.Cut(line, "=")
		p.open.set(key, value)
	case ffprobeBare.MatchString(line):
		return compactPacket("packet", line), nil
	}
	return nil, nil
}

func compactPacket(section, line string) mediaPacket {
	packet := newMediaPacket(section)
	for pair := range strings.SplitSeq(line, "|") {
		key, value, _ := strings.Cut(pair, "=")
		packet.set(key, value)
	}
	return packet
}

func (p *ffprobeParser) flat(line string) (begun mediaPacket) {
	m := ffprobeFlat.FindStringSubmatch(line)
	if m == nil {
		return nil
	}
	if p.open == nil || m[2] != p.number {
		p.open, p.number = newMediaPacket(m[1]), m[2]
		begun = p.open
	}
	p.open.set(m[3], m[4])
	return begun
}

// csvPacket knows the fields by their number, as the CSV does not name them.
func csvPacket(line string) ([]string, error) {
	values := strings.Split(line, ",")
	keys := strings.Fields("section codec_type stream_index pts pts_time dts dts_time duration duration_time size pos flags")
	pair := ffprobePair.FindStringSubmatch(line)
	switch {
	case pair != nil:
		keys, values = []string{"section", "pts_time", "size"}, pair[1:]
	case values[0] != "packet" || len(values) < len(keys):
		return nil, errors.New("the fields of this line are not known; run ffprobe with -of compact, which names them")
	case values[9] == "N/A": // before version 4.4, two fields of convergence come first
		keys = slices.Insert(keys, 9, "", "")
	}
	packet := newMediaPacket(values[0])
	for i, key := range keys[:min(len(keys), len(values))] {
		packet.set(key, values[i])
	}
	return packet, nil
}

// ffprobeReport is the same as JSON or XML.
type ffprobeReport struct{}

func mediaItems(n *markup.Node) (section string, items []markup.Node) {
	for _, section := range []string{"packet", "frame"} {
		items = cmp.Or(n.Get(section+"s", section), n.Get(section+"s")).Items()
		if len(items) > 0 {
			return section, items
		}
	}
	return "", nil
}

func (ffprobeReport) recognise(n *markup.Node) bool {
	_, items := mediaItems(n)
	return len(items) > 0 && slices.ContainsFunc(items[0].Children, func(child markup.Node) bool {
		return mediaCells[child.Name] != 0 && child.Name != "size"
	})
}

func (ffprobeReport) read(d *documents) (*sheet.Table, error) {
	var held heldRows
	err := d.each(func(n *markup.Node) error {
		section, items := mediaItems(n)
		for _, item := range items {
			packet := newMediaPacket(section)
			for _, child := range item.Children {
				packet.set(child.Name, child.Text)
			}
			if err := held.add(d.ctx, item.Line, packet...); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return tabulateMedia(d.describe("ffprobe"), held.rows)
}

// tabulateMedia puts packets in the order in which they are sent. One stream has a
// frame to a slot. The packets of several come at uneven times, as events.
func tabulateMedia(format string, rows []sheet.Row) (*sheet.Table, error) {
	isPacket := func(row sheet.Row) bool { return row.Cells[mediaSection] == "packet" }
	if slices.ContainsFunc(rows, isPacket) { // frames would count the same bytes again
		rows = slices.DeleteFunc(rows, func(row sheet.Row) bool { return !isPacket(row) })
	}
	if !slices.ContainsFunc(rows, func(row sheet.Row) bool { return row.Cells[mediaSize] != "" }) {
		return nil, errors.New("ffprobe lists no sizes; run it with -show_entries packet=dts_time,size")
	}
	name, err := timeMedia(rows)
	if err != nil {
		return nil, err
	}
	facts := sheet.Facts{Format: format}
	facts.Events = slices.ContainsFunc(rows, func(row sheet.Row) bool {
		return row.Cells[mediaStream] != rows[0].Cells[mediaStream] || row.Cells[mediaType] != rows[0].Cells[mediaType]
	})
	if name != "" && !facts.Events {
		evenOut(rows)
	}
	size, kind := "size", "codec_type"
	if !isPacket(rows[0]) {
		size, kind = "pkt_size", "media_type"
	}
	columns := []sheet.Column{
		labelColumn("section"), timeColumn(name), byDefault(byteColumn(size)), labelColumn("stream_index"), labelColumn(kind),
	}
	if name == "" {
		columns[mediaShown] = labelColumn("pts_time")
		facts.Notes = []string{"There are no times, so each packet is a slot, whose length dt gives."}
	}
	for i := range rows {
		rows[i].Cells = rows[i].Cells[:len(columns)]
	}
	return sheet.Declare(facts, columns, sheet.Rows(rows))
}

// timeMedia sorts rows by the best time that all have, puts it in the cell mediaShown,
// and returns its name. Frames are sent in the order of decoding, which B-frames make
// differ from that of showing. A raw stream has only durations.
func timeMedia(rows []sheet.Row) (string, error) {
	lacking := func(place int) int {
		return slices.IndexFunc(rows, func(row sheet.Row) bool { return row.Cells[place] == "" })
	}
	name := "pts_time"
	switch {
	case lacking(mediaDecoded) < 0:
		name = "dts_time"
		for _, row := range rows {
			row.Cells[mediaShown] = row.Cells[mediaDecoded]
		}
	case lacking(mediaShown) < 0:
	case lacking(mediaDuration) < 0:
		elapsed := map[string]float64{}
		for _, row := range rows {
			duration, _ := numberIn(row.Cells[mediaDuration])
			row.Cells[mediaShown] = fmt.Sprintf("%.6f", elapsed[row.Cells[mediaStream]])
			elapsed[row.Cells[mediaStream]] += duration
		}
	case slices.ContainsFunc(rows, func(row sheet.Row) bool { return row.Cells[mediaShown] != "" }):
		return "", fmt.Errorf("line %d: the packet has no time; have ffprobe show dts_time and duration_time too",
			rows[lacking(mediaShown)].Line)
	default:
		return "", nil
	}
	slices.SortStableFunc(rows, func(a, b sheet.Row) int {
		x, _ := numberIn(a.Cells[mediaShown]) // what is no number is reported when it is read
		y, _ := numberIn(b.Cells[mediaShown])
		return cmp.Compare(x, y)
	})
	return name, nil
}

// evenOut restores a constant frame rate that a container, such as Matroska, has rounded to milliseconds.
func evenOut(rows []sheet.Row) {
	const rounding = 0.001
	at := func(i int) float64 {
		x, _ := numberIn(rows[i].Cells[mediaShown])
		return x
	}
	first, last := at(0), at(len(rows)-1)
	rate := math.Round(float64(len(rows)-1) / (last - first))
	for _, period := range []float64{1 / rate, 1.001 / rate} { // the second is NTSC's, as in 29.97 frames a second
		i := 0
		for i < len(rows) && math.Abs(at(i)-first-float64(i)*period) <= rounding {
			i++
		}
		if i < len(rows) || !(period > 4*rounding && period <= 2) {
			continue
		}
		for i, row := range rows {
			row.Cells[mediaShown] = fmt.Sprintf("%.9f", first+float64(i)*period)
		}
		return
	}
}
