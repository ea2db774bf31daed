package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
)

// Point is the record of a finished point.
type Point struct {
	Sweep   Digest `json:"sweep"`
	Index   int    `json:"index"`
	Version string `json:"tscript"`       // of the product that computed it
	Run     Text   `json:"run,omitempty"` // the script, seed and inputs, for a reader

	At       Fields    `json:"at"`
	Result   Fields    `json:"result"`
	Output   Text      `json:"output,omitempty"`
	Warnings []Warning `json:"warnings,omitempty"`
	Params   []Param   `json:"params,omitempty"` // those read within the point

	// The point holds only while these are as it found or left them. They are
	// not in the sweep's key, since that must be known before the point is computed.
	After   After  `json:"after,omitzero"`
	Read    []File `json:"read,omitempty"`
	Written []File `json:"written,omitempty"`
	// Fetched is what came from servers. Nothing tells whether that still holds.
	Fetched []File `json:"fetched,omitempty"`
}

// After stands for the results of the first so many sweeps of the run.
type After struct {
	Sweeps  int    `json:"sweeps"`
	Results Digest `json:"sha256"`
}

// File is a file's content, under the name that the script gave.
type File struct {
	Name    Text   `json:"name"`
	Path    Text   `json:"path,omitempty"` // where a written file went
	Content Digest `json:"sha256"`
}

// Param is a parameter and its value.
type Param struct {
	Name  Text `json:"name"`
	Value Text `json:"value"`
}

// Warning is a warning and its place. The script is given by its number among the
// run's sources, since its name depends on the current folder.
type Warning struct {
	Script  int  `json:"script"`
	Line    int  `json:"line"`
	Column  int  `json:"column"`
	Source  Text `json:"source"`
	Message Text `json:"message"`
}

const (
	format = 1
	magic  = "tscript-point"
)

func header(body []byte) string { return fmt.Sprintf("%s %d %x", magic, format, sha256.Sum256(body)) }

func encode(p *Point) ([]byte, error) {
	body, err := json.Marshal(p)
	body = append(body, '\n')
	return append([]byte(header(body)+"\n"), body...), err
}

func decode(data []byte) (*Point, error) {
	first, body, _ := bytes.Cut(data, []byte("\n"))
	var version int
	if _, err := fmt.Sscanf(string(first), magic+" %d", &version); err == nil && version > format {
		return nil, ErrNewer
	}
	var p Point
	if string(first) != header(body) || json.Unmarshal(body, &p) != nil {
		return nil, ErrDamaged
	}
	return &p, nil
}
