-- The columns of osmo-hlr's database that an import reads.
CREATE TABLE subscriber (id INTEGER PRIMARY KEY, imsi TEXT, msisdn TEXT, imei TEXT, nam_cs DEFAULT 1, nam_ps DEFAULT 1);
CREATE TABLE auc_2g (subscriber_id INTEGER PRIMARY KEY, algo_id_2g, ki TEXT);
CREATE TABLE auc_3g (subscriber_id INTEGER PRIMARY KEY, algo_id_3g, k TEXT, op TEXT, opc TEXT, sqn DEFAULT 0, ind_bitlen DEFAULT 5);
