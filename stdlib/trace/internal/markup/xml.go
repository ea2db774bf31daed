package markup

import (
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

// XML reads the root elements of a file, of which there are several where answers were appended.
//
// An element of text alone is a Scalar. Any other is an Object of its attributes
// and elements, with its text as "value". Elements of one name make a List.
type XML struct {
	ctx     context.Context
	decoder *xml.Decoder
	memory  budget.Budget
}

// NewXML starts to read r.
func NewXML(ctx context.Context, r *bufio.Reader) *XML {
	x := &XML{ctx: ctx}
	x.decoder = xml.NewDecoder(&metered{r: r, x: x})
	x.decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf") { // decoded already
			return r, nil
		}
		return charmap.Windows1252.NewDecoder().Reader(r), nil // all code pages agree on digits
	}
	return x
}

// metered counts what is read as held, since the decoder gathers a token of any length.
type metered struct {
	r io.Reader
	x *XML
}

func (m *metered) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if err != nil {
		return n, input.Explain(err)
	}
	return n, m.x.memory.Spend(m.x.ctx, n)
}

// Next returns the next root, or io.EOF after the last.
func (x *XML) Next() (*Node, error) {
	x.memory = budget.Budget{}
	for {
		token, err := x.decoder.Token()
		if err != nil {
			return nil, explainXML(err)
		}
		start, isStart := token.(xml.StartElement)
		if isStart {
			n, err := x.element(start, 1)
			return &n, explainXML(err)
		}
	}
}

func explainXML(err error) error {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	if isSyntax {
		return fmt.Errorf("line %d: the XML is broken or cut short: %s", syntax.Line, syntax.Msg)
	}
	return err
}

func (x *XML) element(start xml.StartElement, depth int) (Node, error) {
	line, _ := x.decoder.InputPos()
	n := Node{Name: start.Name.Local, Line: line}
	if depth > maxDepth {
		return n, fmt.Errorf("line %d: the XML is nested more than %d deep", line, maxDepth)
	}
	for _, a := range start.Attr {
		if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
			n.Children = append(n.Children, Node{Name: a.Name.Local, Text: strings.TrimSpace(a.Value), Line: line})
		}
	}
	if err := x.memory.Spend(x.ctx, nodeBytes*(1+len(n.Children))); err != nil {
		return n, err
	}
	var text []byte
	for {
		token, err := x.decoder.Token()
		if err != nil {
			return n, err
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			child, err := x.element(token, depth+1)
			if err != nil {
				return n, err
			}
			n.Children = append(n.Children, child)
		case xml.EndElement:
			n.finishElement(strings.Clone(strings.TrimSpace(string(text))))
			return n, nil
		}
	}
}

func (n *Node) finishElement(text string) {
	n.Text = text
	if len(n.Children) == 0 {
		return
	}
	n.Kind = Object
	all := n.Children
	if text != "" {
		all = append(all, Node{Name: "value", Text: text, Line: n.Line})
	}
	n.Children = nil
	places := map[string]int{}
	for _, child := range all {
		place, repeated := places[child.Name]
		if !repeated {
			places[child.Name] = len(n.Children)
			n.Children = append(n.Children, child)
			continue
		}
		list := &n.Children[place]
		if list.Kind != List {
			*list = Node{Name: list.Name, Kind: List, Line: list.Line, Children: []Node{*list}}
		}
		list.Children = append(list.Children, child)
	}
}
