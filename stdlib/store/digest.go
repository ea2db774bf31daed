package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
)

// Digest is a SHA-256 sum.
type Digest [sha256.Size]byte

// With returns a digest of d and some texts. Each text's length counts, so that
// "ab", "c" differs from "a", "bc".
func (d Digest) With(texts ...string) Digest {
	data := slices.Clone(d[:])
	for _, text := range texts {
		data = fmt.Appendf(data, "%d:%s", len(text), text)
	}
	return sha256.Sum256(data)
}

// WithFields returns a digest of d and the exact values of some fields.
func (d Digest) WithFields(fields Fields) Digest {
	var texts []string
	for _, f := range fields {
		w := toWire(f)
		texts = append(texts, string(w.Name), w.Kind, string(w.Value), w.Lo, w.Hi, w.StdErr)
	}
	return d.With(texts...)
}

func (d Digest) String() string { return hex.EncodeToString(d[:]) }

// MarshalText writes the digest in hexadecimal.
func (d Digest) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (d *Digest) UnmarshalText(text []byte) error {
	if len(text) != hex.EncodedLen(len(d)) {
		return fmt.Errorf("%q is not a SHA-256 sum", text)
	}
	_, err := hex.Decode(d[:], text)
	return err
}
