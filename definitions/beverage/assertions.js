require("../../assertions/beverage/channel_has_one_group.sqlx");
require("../../assertions/beverage/few_rows_quarantined.sqlx");
require("../../assertions/beverage/totals_agree.sqlx");
