// Package e2e has no code of its own. Its tests run the HLR and the VLR, which
// may not import each other, together.
package e2e
