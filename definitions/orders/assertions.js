// Decant keeps this list of the files in assertions/, as Dataform loads only definitions/.
require("../../assertions/orders/dim_data_covers_every_date.sqlx");
require("../../assertions/orders/fact_adds_up_to_silver.sqlx");
require("../../assertions/orders/metrics_add_up_to_fact.sqlx");
