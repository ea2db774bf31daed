package format

import (
	"context"
	"errors"
	"io"
	"regexp"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// A shape is one tool's way of writing JSON or XML.
type shape interface {
	// recognise looks at the first document of the file.
	recognise(first *markup.Node) bool
	read(d *documents) (*sheet.Table, error)
}

// jsonText is JSON, or JSON lines.
type jsonText struct{}

// jsonStart must not match the bracket of iperf3's "[  5]" or of a stamp.
var jsonStart = regexp.MustCompile(`^\s*((#|//|\x60{3}).*\n\s*)*` + // comments, or the fence of Markdown
	`(\{\s*(["'}]|\w+\s*:)|\[\s*([\[\]{"]|(-?[\d.eE+-]+|null|NaN)\s*,\s*([\d."eE+-]+|null|NaN)\s*[,\]]))`)

func (jsonText) Recognise(head []byte) bool { return jsonStart.Match(head) }

func (jsonText) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	return readDocuments(ctx, in, "JSON", markup.NewJSON(ctx, in.Reader).Next)
}

type xmlText struct{}

var (
	xmlStart  = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|[A-Za-z_][\w.:-]*(>\s*<|\s+[\w:-]+=))`)
	htmlStart = regexp.MustCompile(`(?i)<(!doctype\s+html|html[\s>])`)
)

func (xmlText) Recognise(head []byte) bool { return xmlStart.Match(head) && !htmlStart.Match(head) }

func (xmlText) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	return readDocuments(ctx, in, "XML", markup.NewXML(ctx, in.Reader).Next)
}

// documents are the outermost values of a file, which are read once.
type documents struct {
	Input
	ctx context.Context
	// syntax is "JSON" or "XML".
	syntax string
	first  *markup.Node
	// alone reports that the first is the only one.
	alone bool
	ahead []*markup.Node
	more  func() (*markup.Node, error)
}

func readDocuments(ctx context.Context, in Input, syntax string, next func() (*markup.Node, error)) (*sheet.Table, error) {
	d := &documents{Input: in, ctx: ctx, syntax: syntax, more: next}
	for len(d.ahead) < 2 && !d.alone {
		n, err := next()
		d.alone = errors.Is(err, io.EOF)
		if err == nil {
			d.ahead = append(d.ahead, n)
		} else if !d.alone {
			return nil, err
		}
	}
	if len(d.ahead) == 0 {
		return nil, errors.New("the " + syntax + " is empty")
	}
	d.first = d.ahead[0]
	for _, s := range shapes {
		if s.recognise(d.first) {
			return s.read(d)
		}
	}
	return readAnyShape(d)
}

// next returns each document in turn, from the first, and then io.EOF.
func (d *documents) next() (*markup.Node, error) {
	if len(d.ahead) > 0 {
		n := d.ahead[0]
		d.ahead = d.ahead[1:]
		return n, nil
	}
	if d.alone {
		return nil, io.EOF
	}
	return d.more()
}

func (d *documents) each(do func(*markup.Node) error) error {
	for {
		n, err := d.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = do(n)
		}
		if err != nil {
			return err
		}
	}
}

// items returns the nodes that open finds in each document, one by one.
func (d *documents) items(open func(*markup.Node) ([]markup.Node, error)) func() (*markup.Node, error) {
	var waiting []markup.Node
	return func() (*markup.Node, error) {
		for len(waiting) == 0 {
			n, err := d.next()
			if err == nil {
				waiting, err = open(n)
			}
			if err != nil {
				return nil, err
			}
		}
		n := &waiting[0]
		waiting = waiting[1:]
		return n, nil
	}
}

// describe names the file for people, as in "vnStat's JSON".
func (d *documents) describe(tool string) string { return tool + "'s " + d.syntax }
