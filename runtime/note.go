package runtime

// Note is a remark on how a result was found. Unlike a [Warning] it casts no doubt.
type Note struct {
	Position
	Message string
}

func (n Note) String() string { return n.Position.String() + ": note: " + n.Message }

// Note passes a remark to the host, once for each place in a run. It is safe for
// concurrent use.
func (c *Call) Note(message string) {
	report := c.engine.options.Note
	if report == nil {
		return
	}
	r := c.run()
	for r.parent != nil {
		r = r.parent
	}
	r.mu.Lock()
	fresh := !r.over && admit(&r.noted, c.site, message, 1)
	var place Position
	if fresh {
		place = position(r.files, c.site)
	}
	r.mu.Unlock()
	if fresh {
		report(Note{Position: place, Message: c.fn.name + ": " + message})
	}
}
