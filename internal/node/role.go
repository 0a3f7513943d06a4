package node

func (n *Node) addRole() error { return nil }
func (n *Node) startRole()     {}
func (n *Node) closeRole()     {}
