require("../../assertions/retail/totals_agree.sqlx");
