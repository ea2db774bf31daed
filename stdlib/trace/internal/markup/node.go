// Package markup reads JSON and XML into one kind of tree, so that a tool which
// writes both needs one reader.
//
// encoding/json does not serve for the JSON. It refuses the NaN of Python and
// the bare keys of older rrdtool, and its maps lose the order of fields and the
// lines that an error must name.
package markup

// Kind is what a node holds.
type Kind uint8

// The kinds. A number, a string and a truth value are all a Scalar, and null is one without text.
const (
	Scalar Kind = iota
	Object
	List
)

const (
	maxDepth = 100
	// nodeBytes is what a node takes, with the slack of the slice that holds it.
	nodeBytes = 112
)

// Node is a value of JSON, or an element or attribute of XML. Its methods take
// a nil Node for one that is absent.
type Node struct {
	// Name is the node's key in its object.
	Name     string
	Text     string
	Children []Node
	Line     int
	Kind     Kind
}

// Get follows a path of names, and returns nil if it leads nowhere.
func (n *Node) Get(path ...string) *Node {
	for _, name := range path {
		n = n.child(name)
	}
	return n
}

func (n *Node) child(name string) *Node {
	if n == nil || n.Kind != Object {
		return nil
	}
	for i := range n.Children {
		if n.Children[i].Name == name {
			return &n.Children[i]
		}
	}
	return nil
}

// Has reports whether an object has all of these fields.
func (n *Node) Has(names ...string) bool {
	for _, name := range names {
		if n.child(name) == nil {
			return false
		}
	}
	return true
}

// Value returns the text at the end of a path, or "".
func (n *Node) Value(path ...string) string {
	n = n.Get(path...)
	if n == nil {
		return ""
	}
	return n.Text
}

// Items returns the members of a list. Any other node is a list of itself, since
// XML does not mark an element that happens to come once.
func (n *Node) Items() []Node {
	switch {
	case n == nil:
		return nil
	case n.Kind == List:
		return n.Children
	}
	return []Node{*n}
}
