package stack

import (
	"fmt"
	"testing"
)

func TestEveryRolePairingCarriesTrafficAsClientAndAsServer(t *testing.T) {
	pairs := [][2]Role{
		{RoleAuto, RoleAuto}, {RoleASP, RoleSGP}, {RoleSGP, RoleASP}, {RoleIPSPClient, RoleIPSPServer},
		{RoleIPSPServer, RoleIPSPClient}, {RoleIPSPDouble, RoleIPSPDouble}, {RoleAuto, RoleIPSPDouble},
		{RoleASP, RoleIPSPServer}, {RoleIPSPClient, RoleAuto},
	}
	for _, pair := range pairs {
		t.Run(fmt.Sprintf("%s connects to %s", pair[0], pair[1]), func(t *testing.T) {
			inLab(t, func(l lab) {
				v, h := vlrConfig(), hlrConfig()
				v.Links[0].Role, h.Links[0].Role = pair[0], pair[1]
				hlr, vlr := l.start(h), l.start(v)
				for _, size := range []int{1, 238, 239, 500, 3600} {
					roundTrip(vlr, hlr, size)
				}
				for _, n := range []*sccpNode{hlr, vlr} {
					n.wantWell()
					if d := n.Status().Discards; len(d) > 0 {
						l.Errorf("discards: %+v", d)
					}
				}
			})
		})
	}
}
