//go:build !profile

package cli

// profile does nothing without the build tag of that name.
func profile(string) (stop func()) { return func() {} }
