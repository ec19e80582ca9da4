// Decant keeps this list of the files in assertions/, as Dataform loads only definitions/.
require("../../assertions/olist/metrics_add_up.sqlx");
require("../../assertions/olist/payments_reconcile.sqlx");
require("../../assertions/olist/rows_have_an_order.sqlx");
require("../../assertions/olist/sales_match_items.sqlx");
