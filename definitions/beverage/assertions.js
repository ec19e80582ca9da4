// Decant keeps this list of the files in assertions/, as Dataform loads only definitions/.
require("../../assertions/beverage/channel_has_one_group.sqlx");
require("../../assertions/beverage/totals_agree.sqlx");
