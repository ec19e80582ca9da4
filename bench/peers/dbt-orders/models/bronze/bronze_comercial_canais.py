from workbook import bronze


def model(dbt, session):
    return bronze(session, "comercial_canais*")
